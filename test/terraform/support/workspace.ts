import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll } from 'vitest';
import { pluginDir, repository, succeed } from '../../support/tools.js';

const scratch = mkdtempSync(join(tmpdir(), 'quota-monitor-terraform-'));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** A new folder with the given files, removed when the test file ends. */
export function folderWith(files: Record<string, string> = {}) {
  const folder = mkdtempSync(join(scratch, 'folder-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** A copy of what the module can see of a checkout, without anyone's local state or variables. */
export function checkout(files: Record<string, string> = {}) {
  const folder = folderWith(files);
  const isLocal = /[\\/]\.terraform|\.tfstate|\.tfvars|\.zip$/;
  for (const name of [
    'terraform',
    'functions',
    'package.json',
    'package-lock.json',
    'tsconfig.json',
  ]) {
    cpSync(join(repository, name), join(folder, name), {
      recursive: true,
      filter: (path) => !isLocal.test(path),
    });
  }
  return folder;
}

export const init = (folder: string, program = 'terraform') =>
  succeed(program, ['init', '-no-color', `-plugin-dir=${pluginDir}`], folder);
