import type { QuotaKey } from './identity.js';

export const GLOBAL = 'global';
export const UNLIMITED = Number.POSITIVE_INFINITY;

/** A usage or a limit, as a source yields it. */
export interface Amount {
  readonly key: QuotaKey;
  /** Google's id of the limit, such as `CPUS-per-project-region`, where it gives one. */
  readonly quotaId?: string;
  /** The time that a rate is counted over. */
  readonly windowSeconds?: number;
  readonly value: number;
}

/** A usage joined with its limit. */
export interface Quota extends QuotaKey, Pick<Amount, 'quotaId' | 'windowSeconds'> {
  /** Lower case, as in metric types. */
  readonly name: string;
  /** Tells apart quotas of one name: a VM family, a GPU family, a network id, or a rate's model and window. */
  readonly dimension?: string;
  readonly usage: number;
  /** `UNLIMITED`, or undefined when Google reported none. */
  readonly limit: number | undefined;
}

export type Fullness = Pick<Quota, 'usage' | 'limit'>;

/** Google spells "unlimited" as -1, as the largest int64, and as the double just past it. */
export function toLimit(reported: number): number {
  return reported < 0 || reported >= 2 ** 53 ? UNLIMITED : reported;
}

/** 1 is full. Undefined when the limit is unknown, since any number would be made up. */
export function ratioOf({ usage, limit }: Fullness): number | undefined {
  if (limit === undefined) return undefined;
  if (limit === 0) return usage > 0 ? 1 : 0;
  return usage / limit;
}

/** In use, but with no limit to compare that with. */
export function isUnjudged({ usage, limit }: Fullness): boolean {
  return usage > 0 && limit === undefined;
}

export function fullestFirst(a: Fullness, b: Fullness): number {
  return (ratioOf(b) ?? -1) - (ratioOf(a) ?? -1);
}

/** A series takes one point a run, so of one project's quotas that share a series the fullest wins. */
export function withoutDuplicates(quotas: Iterable<Quota>): Quota[] {
  const fullest = new Map<string, Quota>();
  for (const quota of quotas) {
    const key = `${quota.location} ${quota.name} ${quota.dimension ?? ''}`;
    const other = fullest.get(key);
    if (!other || fullestFirst(quota, other) < 0) fullest.set(key, quota);
  }
  return [...fullest.values()];
}
