import type { BuiltinSeries, GeneratedPoints } from '../estate.js';

export const UNLIMITED_INT64 = '9223372036854775807';

export const MINUTE = 60;
export const DAY = 86_400;
/** How long Monitoring keeps every point. */
const HISTORY_SECONDS = 42 * DAY;
/** Older than any metric's sampling delay. */
const VISIBLE_AGE_SECONDS = 300;
/** More than one, so that a count of requests cannot pass for a count of minutes. */
const REFUSED_REQUESTS_A_MINUTE = 3;
const DEFAULT_METHODS = ['Get', 'List'];

export type Amount = number | string;

/** A gauge's value: fixed, or by age in seconds, where `undefined` means no point. */
export type Level = Amount | ((ageSeconds: number) => Amount | undefined);

export interface Timing {
  /** The age of the only point; with `everySeconds`, of one of the points. */
  ageSeconds?: number;
  /** Repeats the point, up to the present. */
  everySeconds?: number;
  /** How far back repeated points go. Default: six weeks. */
  historySeconds?: number;
}

export type Identity = Omit<BuiltinSeries, 'points'>;

function repeated(timing: Timing, everySeconds: number): GeneratedPoints {
  const { ageSeconds = 0, historySeconds = HISTORY_SECONDS } = timing;
  const fromAgeSeconds = ageSeconds + Math.floor(historySeconds / everySeconds) * everySeconds;
  return { everySeconds, fromAgeSeconds };
}

/** No series without a level. `usualStep` is the sampling period unless `timing` says otherwise. */
export function gauge(
  identity: Identity,
  level: Level | undefined,
  timing: Timing,
  usualStep: number,
): BuiltinSeries[] {
  if (level === undefined) return [];
  const { ageSeconds, everySeconds } = timing;
  const steps = repeated(timing, everySeconds ?? usualStep);
  if (typeof level === 'function') return [{ ...identity, points: { ...steps, valueAt: level } }];
  const value = `${level}`;
  const isSingle = ageSeconds !== undefined && everySeconds === undefined;
  return [{ ...identity, points: isSingle ? [{ ageSeconds, value }] : { ...steps, value } }];
}

/** Requests in each minute: always the same, a list with the newest first, or by age in seconds. */
export type Counts = number | readonly number[] | ((ageSeconds: number) => number | undefined);

export interface Traffic {
  /** A total, which is split among `methods`, or the counts of each method. */
  perMinute?: Counts | Record<string, Counts>;
  methods?: readonly string[];
  /** When the first minute of a list ended. Default: five minutes ago, so that it is visible. */
  newestAgeSeconds?: number;
  historySeconds?: number;
}

function countsByAge(counts: Counts, traffic: Traffic) {
  const { newestAgeSeconds = VISIBLE_AGE_SECONDS, historySeconds } = traffic;
  const steps = repeated({ historySeconds }, MINUTE);
  if (typeof counts === 'function') return { steps, countAt: counts };
  if (typeof counts === 'number') return { steps, countAt: () => counts };
  const fromAgeSeconds = newestAgeSeconds + (counts.length - 1) * MINUTE;
  return {
    steps: { everySeconds: MINUTE, fromAgeSeconds, toAgeSeconds: newestAgeSeconds },
    countAt: (age: number) => counts[Math.round((age - newestAgeSeconds) / MINUTE)],
  };
}

const isCounts = (value: Counts | Record<string, Counts>): value is Counts =>
  typeof value !== 'object' || Array.isArray(value);

/** One DELTA series for each method. A minute without requests has no point. */
export function requestsByMethod(identity: Identity, traffic: Traffic): BuiltinSeries[] {
  const { perMinute = {}, methods = DEFAULT_METHODS } = traffic;
  function series(method: string, counts: Counts, index = 0, shares = 1): BuiltinSeries {
    const { steps, countAt } = countsByAge(counts, traffic);
    // The shares of a whole number always add up to it.
    const valueAt = (age: number) =>
      Math.floor(((countAt(age) ?? 0) + index) / shares) || undefined;
    const labels = { ...identity.labels, method };
    return { ...identity, metricKind: 'DELTA', labels, points: { ...steps, valueAt } };
  }
  return isCounts(perMinute)
    ? methods.map((method, index) => series(method, perMinute, index, methods.length))
    : Object.entries(perMinute).map(([method, counts]) => series(method, counts));
}

/** Points at the given whole minutes before the sandbox's start. */
export function atMinutes(values: Map<number, number | boolean>): GeneratedPoints {
  const minutes = [...values.keys()];
  if (!minutes.every(Number.isInteger)) throw new Error(`Minutes must be whole: ${minutes}`);
  return {
    everySeconds: MINUTE,
    fromAgeSeconds: Math.max(...minutes) * MINUTE,
    toAgeSeconds: Math.min(...minutes) * MINUTE,
    valueAt: (age) => values.get(age / MINUTE),
  };
}

/** A DELTA count of the requests that Google refused for quota. */
export function exceededCount(
  identity: Identity,
  minutesAgo: readonly number[] = [],
): BuiltinSeries[] {
  if (minutesAgo.length === 0) return [];
  const points = atMinutes(new Map(minutesAgo.map((ago) => [ago, REFUSED_REQUESTS_A_MINUTE])));
  return [{ ...identity, metricKind: 'DELTA', points }];
}
