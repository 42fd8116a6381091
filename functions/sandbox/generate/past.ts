// How the generated quotas came to their usage. Each gives today's usage for the last day, and
// for any time after it.

import { DAY, type Level } from '../builders/points.js';

/** How much less was in use that many whole days ago. */
export type Past = (daysAgo: number) => number;

/** A quota's usage over time, given today's. */
export type UsageSource = (quota: string, location: string, usage: number) => Level;

export const growing =
  (perDay: number, sinceDaysAgo = Infinity): Past =>
  (daysAgo) =>
    perDay * Math.min(daysAgo, sinceDaysAgo);

export const growingOnWorkingDays =
  (perDay: number): Past =>
  (daysAgo) =>
    perDay * (5 * Math.floor(daysAgo / 7) + Math.min(daysAgo % 7, 5));

export const oneStep =
  (amount: number, stepDaysAgo: number): Past =>
  (daysAgo) =>
    daysAgo >= stepDaysAgo ? amount : 0;

export const cleanedUpWeekly =
  (perDay: number): Past =>
  (daysAgo) =>
    perDay * (daysAgo % 7);

/** Up and down by as much as `amount`, with no trend. */
export const uneven =
  (amount: number): Past =>
  (daysAgo) =>
    amount * Math.sin(daysAgo * daysAgo * amount);

export function levelOf(usage: number, past: Past | undefined): Level {
  if (!past) return usage;
  return (ageSeconds) =>
    Math.max(Math.round(usage - past(Math.max(Math.floor(ageSeconds / DAY), 0))), 0);
}
