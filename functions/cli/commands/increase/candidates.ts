// What to say when a selector names no quota, or more than one.

import { quote } from '../../../config/error.js';
import { type Found, lacksDimension, openNames } from '../../../features/increase/find.js';
import {
  type Limit,
  limitsIn,
  locationsOf,
  type Wanted,
} from '../../../features/increase/limits.js';
import { ownDimensions } from '../../../features/increase/names.js';
import { groupBy } from '../../../quota/group.js';
import { KNOWN_QUOTAS } from '../../../quota/known-names.js';
import { nearestFew } from '../../../quota/nearest.js';
import { partsOf, selectorOf } from '../../../quota/selector.js';
import { count, someOf } from '../../../run/wording.js';
import { continuation, printable } from '../../terminal/text.js';
import { consoleLink, inPlace, selectorArguments } from './wording.js';

const MAX_SELECTORS = 20;
const MAX_LOCATIONS = 4;
const MAX_SUGGESTIONS = 5;

export interface Mismatch {
  readonly message: string;
  readonly candidates: readonly Limit[];
}

/** `otherNames` are those of quotas that exist, whether or not Cloud Quotas lists them. */
export function mismatchOf(
  found: Found,
  wanted: Wanted,
  otherNames: readonly string[] = [],
): Mismatch {
  const { named, limits } = found;
  const { project, selector, location } = wanted;
  const [name] = partsOf(selector);
  const [first] = named;
  if (!first) return { message: noSuchName(found, wanted, otherNames), candidates: [] };

  const names = openNames(named, selector);
  if (names.length > 0) {
    const message = `${quote(selector)} matches ${names.length} names in ${project}. Give one: ${someOf(names, MAX_SELECTORS)}`;
    return { message, candidates: [] };
  }
  if (limits.length > 1 && !lacksDimension(named, selector)) {
    const how = location ? 'Name one' : 'Name one, with its --location';
    const message = `${quote(selector)} matches ${count(limits.length, 'quota')} in ${inPlace(wanted)}. ${how}:`;
    return { message, candidates: limits };
  }
  const places = [...new Set(named.flatMap(locationsOf))];
  if (location && !places.includes(location)) {
    const hint = nearestFew(location, places);
    const where =
      hint.length > 0 ? `The nearest: ${hint.join(', ')}` : `It is in ${someOf(places)}`;
    return { message: `${name} has no limit in ${location}. ${where}.`, candidates: [] };
  }

  const candidates = limitsIn(named, { project, selector: name, location });
  const byDimension = named.find(({ info }) => ownDimensions(info).length > 0);
  const start =
    selector === name ? `${quote(name)} needs a dimension` : `${quote(selector)} matches no quota`;
  const form = byDimension && [
    ...ownDimensions(byDimension.info).map((key) => key.toUpperCase()),
    ...(byDimension.shape.kind === 'allocation' ? [] : ['WINDOW']),
  ];
  const how = form ? ` Write ${byDimension.names[0]}:${form.join('/')}.` : '';
  const list = candidates.length > 0 ? ' Google lists these:' : '';
  return { message: `${start} in ${inPlace(wanted)}.${how}${list}`, candidates };
}

function noSuchName(
  { entries }: Found,
  { project, selector }: Wanted,
  others: readonly string[],
): string {
  const [name] = partsOf(selector);
  const names = new Set([...entries.map((entry) => entry.names[0]), ...others]);
  if (KNOWN_QUOTAS.includes(name) && entries.length > 0) {
    return `Cloud Quotas lists no limit for ${name} in ${project}. Look for it at ${consoleLink(project)}`;
  }
  // A family or a model, given in place of a name.
  const byDimension = entries.filter(({ info }) => ownDimensions(info).length > 0);
  const meant = limitsIn(byDimension, { project, selector: `*:*${name}*` }).map(selectorOf);
  const similar = nearestFew(name, names.size > 0 ? names : KNOWN_QUOTAS);
  const near = [...new Set([...meant, ...similar])].slice(0, MAX_SUGGESTIONS);
  const hint =
    near.length > 0
      ? `The nearest: ${near.join(', ')}.`
      : "explain lists the names that match a glob, such as '*gpu*'.";
  return `No quota is named ${quote(name)} in ${project}. ${hint}`;
}

export function candidateLines(candidates: readonly Limit[], width: number): string[] {
  const twins = groupBy(candidates, (limit) => `${selectorOf(limit)} ${limit.location}`);
  const selectorFor = (limit: Limit): string => {
    const hasTwin = (twins.get(`${selectorOf(limit)} ${limit.location}`)?.length ?? 0) > 1;
    return selectorArguments(limit, hasTwin).flat().join(' ');
  };
  return placeLines(candidates, selectorFor, width);
}

/** A line for each selector, with its locations. */
export function placeLines<T extends { readonly location: string }>(
  quotas: readonly T[],
  selectorFor: (quota: T) => string,
  width: number,
): string[] {
  const groups = [...groupBy(quotas, selectorFor)].sort(([a], [b]) => (a < b ? -1 : 1));
  const lines = groups.slice(0, MAX_SELECTORS).flatMap(([selector, group]) => {
    const locations = group.map(({ location }) => location);
    const places = printable(someOf(locations, groups.length > 2 ? MAX_LOCATIONS : Infinity));
    const start = `  ${printable(selector)}`;
    const line = `${start} in ${places}`;
    return line.length <= width ? line : [start, ...continuation(`in ${places}`, width)];
  });
  const rest = groups.length - MAX_SELECTORS;
  return rest > 0 ? [...lines, `  and ${rest} more`] : lines;
}
