import { keepsName, type QuotaFilter } from '../../quota/filter.js';
import { matchesGlob } from '../../quota/glob.js';
import { KNOWN_QUOTAS, KNOWN_SERVICES } from '../../quota/known-names.js';
import { nearest } from '../../quota/nearest.js';
import { entrySelects, isPrefix, type Named, partsOf, selectorOf } from '../../quota/selector.js';
import type { BadSetting } from './report.js';

const NEAR_MISS_EDITS = 2;
/** Any shorter word is one edit from the start of some name. */
const MIN_PREFIX_LENGTH = 5;

/**
 * The entries of `include` that are mistakes, given the quotas that a run has seen. Unless it has
 * `seenAll` that are in use, an entry that is like no other name may still be a real one.
 */
export function badIncludes(
  filter: QuotaFilter,
  seen: readonly Named[],
  seenAll: boolean,
): BadSetting[] {
  const { include, exclude } = filter;
  const known = [...seen, ...KNOWN_QUOTAS.map((name): Named => ({ name }))];
  const names = new Set(known.map(({ name }) => name));
  const hasName = (entry: string): boolean =>
    [...names].some((name) => matchesGlob(nameGlobOf(entry), name));

  const bad = include.flatMap((entry): BadSetting[] => {
    if (known.some((quota) => entrySelects(entry, quota)) || isServiceName(entry)) return [];
    const near = hasName(entry) ? nearDimension(entry, seen) : nearName(entry, names);
    return near
      ? [{ key: 'include', value: entry, why: `No quota matches ${entry}.`, nearest: near }]
      : [];
  });
  if (bad.length > 0) return bad;

  const [first] = include;
  if (seenAll && first && !include.some((entry) => hasName(entry) || mayNameUnusedQuota(entry))) {
    const why = `No quota matches include: ${include.join(', ')}.`;
    return [{ key: 'include', value: first, why, nearest: nearest(partsOf(first)[0], names) }];
  }
  if (exclude.length === 0) return [];
  // An entry for what is not in use yet stands for itself.
  const selected = [...known, ...include.map(asQuota)];
  if (selected.some((quota) => keepsName(filter, quota))) return [];
  return [{ key: 'include', value: '', why: 'exclude drops every quota that include would keep.' }];
}

function nameGlobOf(entry: string): string {
  return isPrefix(entry) ? `${entry}*` : partsOf(entry)[0];
}

function asQuota(entry: string): Named {
  const [name, dimension] = partsOf(entry);
  return { name, dimension };
}

const prefixOf = (service: string): string =>
  `${service.replace(/\..*/, '').replaceAll('-', '_')}_`;

/** Every quota of a service but Compute starts with its name: `spanner`, `spanner_*`. */
function isServiceName(entry: string): boolean {
  const start = nameGlobOf(entry).replace(/\*$/, '');
  return (
    nameGlobOf(entry).endsWith('*') && KNOWN_SERVICES.some((one) => prefixOf(one).startsWith(start))
  );
}

/** Monitoring has no series of a quota that was never used, so its name cannot be checked. */
function mayNameUnusedQuota(entry: string): boolean {
  return isServiceName(entry) || KNOWN_SERVICES.some((one) => entry.startsWith(prefixOf(one)));
}

function nearName(entry: string, names: ReadonlySet<string>): string | undefined {
  const [name] = partsOf(entry);
  const letters = name.replace(/[*?]/g, '').length;
  const whole = name.includes('*') ? undefined : nearest(name, names, NEAR_MISS_EDITS);
  if (whole || letters < MIN_PREFIX_LENGTH) return whole;
  return nearest(nameGlobOf(entry), [...names, ...KNOWN_SERVICES.map(prefixOf)], 1);
}

/**
 * Real dimensions differ by one letter too (C4 and N4, `nvidia_a100` and `nvidia_h100`), so a word
 * with a digit in it is never taken for a typo.
 */
function nearDimension(entry: string, seen: readonly Named[]): string | undefined {
  const [nameGlob, dimension = ''] = partsOf(entry);
  const modelsIn = (text: string): string => String(text.match(/[a-z]*\d[a-z\d]*/g));
  const siblings = seen
    .filter(({ name }) => matchesGlob(nameGlob, name))
    .map(selectorOf)
    .filter((selector) => modelsIn(partsOf(selector)[1] ?? '') === modelsIn(dimension));
  return dimension.length < MIN_PREFIX_LENGTH
    ? undefined
    : nearest(entry, siblings, NEAR_MISS_EDITS);
}
