import type { Preference } from '../../google/apis.js';
import { rankOf } from '../../inventory/sources/cloud-quotas/parse.js';
import type { Labels } from '../../quota/labels.js';
import type { Run } from '../../run/run.js';
import type { Limit } from './limits.js';

export const LIST_PREFERENCES = 'cloudquotas.quotaPreferences.list';

export type State = 'pending' | 'granted' | 'partly-granted' | 'denied';

export async function listPreferences({ google }: Run, project: string): Promise<Preference[]> {
  const all: Preference[] = [];
  for await (const { items } of google.pages(LIST_PREFERENCES, { project })) all.push(...items);
  return all;
}

/**
 * A denial keeps the old limit as the granted value, so it looks like a partial grant. Without
 * `limitBefore`, only Google's prose tells the two apart, and no prose counts as a denial.
 */
export function stateOf(preference: Preference, limitBefore?: number): State {
  const { isPending, requested, granted = 0, stateDetail = '' } = preference;
  if (isPending) return 'pending';
  if (granted >= requested) return 'granted';
  if (limitBefore !== undefined) return granted > limitBefore ? 'partly-granted' : 'denied';
  if (/partial|partly/i.test(stateDetail)) return 'partly-granted';
  const isRefusal = /denied|reject|declin|\bnot\b|cannot|unable/i.test(stateDetail);
  return !isRefusal && /approved|granted/i.test(stateDetail) ? 'partly-granted' : 'denied';
}

/** Whether it got less than was asked, and Google does not say if that is more than it had. */
export function isUnexplained(preference: Preference): boolean {
  return stateOf(preference) === 'denied' && !preference.stateDetail && Boolean(preference.granted);
}

/** The preferences that cover a limit, the one that decides first. A wider one names fewer dimensions. */
export function preferencesOn(limit: Limit, all: readonly Preference[]): Preference[] {
  const covers = ({ service, quotaId, dimensions }: Preference): boolean =>
    service === limit.shape.service &&
    quotaId === limit.info.quotaId &&
    appliesTo(limit, dimensions);
  return all.filter(covers).sort((a, b) => narrowestFirst(a.dimensions, b.dimensions));
}

/** Whether Google has a value for the limit that a change of this wider preference leaves alone. */
export function isOverridden({ dimensions: wide }: Preference, limit: Limit): boolean {
  return limit.info.values.some(
    ({ dimensions }) => appliesTo(limit, dimensions) && narrowestFirst(dimensions, wide) < 0,
  );
}

const appliesTo = (limit: Limit, dimensions: Labels): boolean =>
  Object.entries(dimensions).every(
    ([key, value]) => limit.dimensions[key]?.toLowerCase() === value.toLowerCase(),
  );

/** A zone and its region have the same rank. */
const narrowestFirst = (a: Labels, b: Labels): number =>
  rankOf(b) - rankOf(a) || Object.keys(b).length - Object.keys(a).length;

/** Whether a preference that covers the limit covers no other. */
export function isOwn({ dimensions }: Preference, limit: Limit): boolean {
  return Object.keys(dimensions).length === Object.keys(limit.dimensions).length;
}
