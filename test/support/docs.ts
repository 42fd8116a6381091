import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { repositoryRoot } from './function-process.js';

export const pathOf = (page) => join(repositoryRoot, page);
export const read = (page) => readFileSync(pathOf(page), 'utf8');

export const PAGES = [
  'README.md',
  'CHANGELOG.md',
  'terraform/README.md',
  ...readdirSync(pathOf('docs'), { recursive: true }).map((name) => `docs/${name}`),
].filter((page) => page.endsWith('.md'));

/** `-u` writes it at once: Vitest would save two parts of one page at the same time, and damage it. */
export function expectPage(page, expected) {
  const isUpdating = expect.getState().snapshotState.snapshotUpdateState === 'all';
  if (isUpdating) writeFileSync(pathOf(page), expected);
  expect(read(page)).toBe(expected);
}

/** Expects `text` between the page's `<!-- name -->` and `<!-- /name -->`. */
export function expectGenerated(page, name, text) {
  const [open, close] = [`<!-- ${name} -->`, `<!-- /${name} -->`];
  const [, before, after] = new RegExp(`^(.*${open}).*(${close}.*)$`, 's').exec(read(page));
  expectPage(page, `${before}\n${text}\n${after}`);
}
