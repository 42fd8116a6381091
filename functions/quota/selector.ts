import { matchesGlob } from './glob.js';

/** A quota as selectors see it. */
export interface Named {
  readonly name: string;
  readonly dimension?: string;
}

/** `NAME` or `NAME:DIMENSION` in lower case; each part is a glob on the whole name or dimension. */
export function selects(selector: string, { name, dimension = '' }: Named): boolean {
  const [nameGlob, dimensionGlob] = partsOf(selector);
  if (!matchesGlob(nameGlob, name)) return false;
  return dimensionGlob === undefined || matchesGlob(dimensionGlob, dimension.toLowerCase());
}

export function partsOf(selector: string): [name: string, dimension?: string] {
  const colon = selector.indexOf(':');
  return colon < 0 ? [selector] : [selector.slice(0, colon), selector.slice(colon + 1)];
}

export const isGlob = (text: string): boolean => /[*?]/.test(text);

/** In `include` and `exclude` alone, a plain word is the start of a name. */
export function isPrefix(entry: string): boolean {
  return !/[*?:]/.test(entry);
}

export function entrySelects(entry: string, quota: Named): boolean {
  return isPrefix(entry) ? quota.name.startsWith(entry) : selects(entry, quota);
}

/** The selector for exactly this quota. */
export function selectorOf({ name, dimension }: Named): string {
  return dimension ? `${name}:${dimension.toLowerCase()}` : name;
}
