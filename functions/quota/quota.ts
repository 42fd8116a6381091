export const GLOBAL = 'global';
export const UNLIMITED = Number.POSITIVE_INFINITY;

export interface Quota {
  readonly project: string;
  /** `global`, a region, or for some built-in quotas a zone. */
  readonly location: string;
  /** Lower case, as in metric types. */
  readonly name: string;
  /** Tells apart quotas of one name: a VM family, a GPU family or a network id. */
  readonly dimension?: string;
  readonly usage: number;
  /** `UNLIMITED`, or undefined when Google reported none. */
  readonly limit: number | undefined;
}

/** Google spells "unlimited" as -1, as the largest int64, and as the double just past it. */
export function toLimit(reported: number): number {
  return reported < 0 || reported >= 2 ** 53 ? UNLIMITED : reported;
}

export function toQuotaName(reported: string): string {
  return reported.toLowerCase().replace(/[^a-z0-9_]/g, '_');
}

/** 1 is full. Undefined when the limit is unknown, since any number would be made up. */
export function ratioOf({ usage, limit }: Pick<Quota, 'usage' | 'limit'>): number | undefined {
  if (limit === undefined) return undefined;
  if (limit === 0) return usage > 0 ? 1 : 0;
  return usage / limit;
}

export function fullestFirst(a: Quota, b: Quota): number {
  return (ratioOf(b) ?? -1) - (ratioOf(a) ?? -1);
}

/** A series takes one point a run, so of one project's entries that share a series the fullest wins. */
export function withoutDuplicates(quotas: Iterable<Quota>): Quota[] {
  const fullest = new Map<string, Quota>();
  for (const quota of quotas) {
    const key = `${quota.location} ${quota.name} ${quota.dimension ?? ''}`;
    const rival = fullest.get(key);
    if (!rival || fullestFirst(quota, rival) < 0) fullest.set(key, quota);
  }
  return [...fullest.values()];
}
