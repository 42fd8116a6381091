import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { repositoryRoot } from './function-process.js';

export const pathOf = (page) => join(repositoryRoot, page);
export const read = (page) => readFileSync(pathOf(page), 'utf8');

/** Expects `text` between the page's `<!-- name -->` and `<!-- /name -->`. */
export function expectGenerated(page, name, text) {
  const [open, close] = [`<!-- ${name} -->`, `<!-- /${name} -->`];
  const [, before, after] = new RegExp(`^(.*${open}).*(${close}.*)$`, 's').exec(read(page));
  return expect(`${before}\n${text}\n${after}`).toMatchFileSnapshot(pathOf(page));
}
