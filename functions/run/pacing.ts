import type { RequestQuota } from '../google/operations.js';
import type { Clock } from './clock.js';
import { Limiter, type Limits } from './limiter.js';

export const WRITES_AT_ONCE = 32;
/** Google's default quota is 30,000 for a project; the rest is left to other writers. */
const DEFAULT_WRITES_PER_MINUTE = 28_000;

/** Runs that share this, as those of a warm instance do, stay inside the rates together. */
export type RecentCalls = Map<RequestQuota, number[]>;

export interface Pace {
  /** This instance's share of Monitoring's write quota. */
  readonly writesPerMinute?: number;
  readonly recentCalls?: RecentCalls;
}

/** How many requests one instance may send to each API. */
function limitsOf({
  writesPerMinute = DEFAULT_WRITES_PER_MINUTE,
}: Pace): Record<RequestQuota, Limits> {
  // A window of a whole minute could hold a run's last writes back until after its deadline.
  const writeRate = { calls: Math.floor(writesPerMinute / 6), perMs: 10_000 };
  return {
    // Each project has its own quota, and the collector bounds how many are read at once.
    compute: { concurrency: Infinity },
    resourceManager: { concurrency: 10, rate: { calls: 10, perMs: 1000 } },
    metricWrites: { concurrency: WRITES_AT_ONCE, rate: writeRate },
    metricReads: { concurrency: 64 },
    pubsub: { concurrency: 8 },
  };
}

/** A run's limiters, one for each request quota. */
export function limitersFor(clock: Clock, pace: Pace): (quota: RequestQuota) => Limiter {
  const limiters = new Map<RequestQuota, Limiter>();
  return (quota) => {
    const known = limiters.get(quota);
    if (known) return known;
    const recent = pace.recentCalls?.get(quota) ?? [];
    const limiter = new Limiter(clock, limitsOf(pace)[quota], recent);
    pace.recentCalls?.set(quota, recent);
    limiters.set(quota, limiter);
    return limiter;
  };
}
