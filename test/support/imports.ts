import { readdirSync, readFileSync } from 'node:fs';
import { join, posix, sep } from 'node:path';
import { repositoryRoot } from './function-process.js';

const source = join(repositoryRoot, 'functions');

/** Every file in `functions/`, by its path there. */
export const files = readdirSync(source, { recursive: true })
  .filter((path) => path.endsWith('.ts'))
  .map((path) => ({
    from: path.replaceAll(sep, '/'),
    text: readFileSync(join(source, path), 'utf8'),
  }));

const IMPORT = /(?:^(?:import|export) (type )?[^;']*?from |^import |\bimport\(\s*)'([^']+)'/gm;

/** Every import in those files, with relative paths resolved. */
export const imports = files.flatMap(({ from, text }) =>
  [...text.matchAll(IMPORT)].map(([, type, to]) => {
    const isOurs = to.startsWith('.');
    const path = isOurs ? posix.join(posix.dirname(from), to).replace(/\.js$/, '.ts') : to;
    return { from, to: path, isOurs, isOnlyTypes: Boolean(type) };
  }),
);

export const ours = imports.filter(({ isOurs }) => isOurs);

/** The file, and all that it takes to compile it. */
export function neededBy(entry: string) {
  const needed = new Set([entry]);
  for (const file of needed) for (const { from, to } of ours) if (from === file) needed.add(to);
  return [...needed].sort();
}
