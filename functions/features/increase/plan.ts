// Whether to ask Google for a value. Google lowers a limit as readily as it raises one.

import type { Preference } from '../../google/apis.js';
import { UNLIMITED } from '../../quota/quota.js';
import { type Limit, limitInForce } from './limits.js';
import { isOverridden, isOwn, preferencesOn, stateOf } from './preferences.js';

/** A percentage is in hundredths, so that the arithmetic is exact. */
export type Goal = { readonly value: number } | { readonly basisPoints: number };

/** What a request may not go below. `granted` is a grant that is not in force yet. */
export interface Floor {
  readonly kind: 'limit' | 'pending' | 'granted';
  readonly value: number;
}

export interface Plan {
  readonly limit: Limit;
  /** Undefined if Google gives none, and then nothing may be asked. */
  readonly current: number | undefined;
  readonly requested: number;
  readonly isRelative: boolean;
  readonly floor: Floor;
  /** The preference to update. Google allows one for each limit. */
  readonly existing: Preference | undefined;
  readonly verdict: 'ask' | 'equal' | 'lower' | 'fixed' | 'ineligible' | 'unknown-limit';
}

export function planIncrease(limit: Limit, preferences: readonly Preference[], goal: Goal): Plan {
  const current = limitInForce(limit);
  const requested = 'value' in goal ? goal.value : raisedBy(current ?? 0, goal.basisPoints);
  const existing = preferencesOn(limit, preferences).find((one) => isOwn(one, limit));
  const floor = floorOf(limit, preferences);

  const plan = { limit, current, requested, isRelative: !('value' in goal), floor, existing };
  return { ...plan, verdict: verdictOn(plan) };
}

export function floorOf(limit: Limit, preferences: readonly Preference[]): Floor {
  const floors: Floor[] = [{ kind: 'limit', value: limitInForce(limit) ?? 0 }];
  // A preference of its own would take this limit out of a wider request. A denied one has not.
  for (const one of preferencesOn(limit, preferences)) {
    if (one.isPending) floors.push({ kind: 'pending', value: one.requested });
    const isDenied = stateOf(one) === 'denied';
    if (one.granted && (isOwn(one, limit) || !(isDenied || isOverridden(one, limit))))
      floors.push({ kind: 'granted', value: one.granted });
    if (!isDenied) break;
  }
  return floors.reduce((highest, one) => (one.value > highest.value ? one : highest));
}

function verdictOn({ limit, current, requested, floor }: Omit<Plan, 'verdict'>): Plan['verdict'] {
  if (current === undefined) return 'unknown-limit';
  if (requested < floor.value) return 'lower';
  if (requested === floor.value) return 'equal';
  // Google calls some fixed limits eligible, and still refuses to change them.
  if (limit.info.isFixed) return 'fixed';
  return limit.info.ineligibility ? 'ineligible' : 'ask';
}

/** Rounded up, and never so large that it would mean unlimited. */
export function raisedBy(value: number, basisPoints: number): number {
  if (value === UNLIMITED) return value;
  const raised = (BigInt(value) * BigInt(10_000 + basisPoints) + 9999n) / 10_000n;
  return Math.min(Number(raised), Number.MAX_SAFE_INTEGER);
}
