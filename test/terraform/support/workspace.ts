import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll } from 'vitest';
import { pluginDir, repository, succeed } from '../../support/tools.js';

const scratch = mkdtempSync(join(tmpdir(), 'quota-monitor-terraform-'));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

export function writeFiles(folder: string, files: Record<string, string>) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** A new folder with the given files, removed when the test file ends. */
export const folderWith = (files: Record<string, string> = {}) =>
  writeFiles(mkdtempSync(join(scratch, 'folder-')), files);

/**
 * Copies the module, without anyone's local state or variables. Bundling the function's real source
 * takes most of a plan's time, so by default a one-line file stands in for it.
 */
export function checkout({ folder = folderWith(), realSource = false } = {}) {
  const isLocal = /[\\/]\.terraform|\.tfstate|\.tfvars|\.zip$/;
  const source = realSource ? ['functions', 'package-lock.json', 'tsconfig.json'] : [];
  writeFiles(folder, { 'functions/index.ts': 'export {};' });
  for (const name of ['terraform', 'package.json', ...source]) {
    cpSync(join(repository, name), join(folder, name), {
      recursive: true,
      filter: (path) => !isLocal.test(path),
    });
  }
  return folder;
}

export const init = (folder: string, program = 'terraform') =>
  succeed(program, ['init', '-no-color', `-plugin-dir=${pluginDir}`], folder);
