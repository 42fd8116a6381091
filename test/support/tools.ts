import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { devNull } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, it } from 'vitest';

export const repository = fileURLToPath(new URL('../../', import.meta.url));

/** Providers unpacked for `init -plugin-dir`, so that no test downloads any. */
export const pluginDir = process.env.TF_PLUGIN_DIR ?? join(repository, '.tools/plugins');

const searchPath = [join(repository, '.tools/bin'), ...(process.env.PATH ?? '').split(delimiter)];

function isAvailable(need: string) {
  if (need === 'providers') return existsSync(join(pluginDir, 'registry.terraform.io'));
  if (need === 'tofu providers') return existsSync(join(pluginDir, 'registry.opentofu.org'));
  return pathOf(need) !== undefined;
}

export function pathOf(program: string) {
  return searchPath.map((folder) => join(folder, program)).find((path) => existsSync(path));
}

/** A suite that needs programs or `providers`. Without them it is skipped, or fails in CI. */
export function describeWith(needs: string[], name: string, body: () => void) {
  const missing = needs.filter((need) => !isAvailable(need));
  if (missing.length === 0) return describe(name, body);

  const reason = `${name}: missing ${missing.join(', ')}; run .ci/install-tools`;
  if (process.env.CI === 'true') {
    return it(name, () => {
      throw new Error(reason);
    });
  }
  process.stderr.write(`Skipped ${reason}\n`);
  return it.skip(reason);
}

export interface Outcome {
  ok: boolean;
  stdout: string;
  stderr: string;
}

export function run(program: string, args: string[], cwd: string, extraEnv = {}) {
  const env = {
    ...process.env,
    PATH: searchPath.join(delimiter),
    TF_CLI_CONFIG_FILE: devNull,
    // Terraform, its providers and promtool are Go programs: trade some memory for less CPU time.
    GOGC: '400',
    ...extraEnv,
  };
  return new Promise<Outcome>((resolve) => {
    execFile(program, args, { cwd, env, maxBuffer: 2 ** 28 }, (error, stdout, stderr) =>
      resolve({ ok: !error, stdout, stderr: stderr || (error?.message ?? '') }),
    );
  });
}

/** Runs a program and returns its output, or throws with all that it printed. */
export async function succeed(...command: Parameters<typeof run>) {
  const { ok, stdout, stderr } = await run(...command);
  if (!ok) throw new Error(`${command[0]} ${command[1][0]} failed:\n${stdout}\n${stderr}`);
  return stdout;
}
