import type { QuotaInfo } from '../api-shapes.js';
import { DAY, type Timing } from '../builders/points.js';
import type { BuiltinSeries } from '../estate.js';
import type { Random } from './random.js';

/** Some quotas, as Monitoring and the Cloud Quotas API each report them. */
export interface QuotaSet {
  builtin: readonly BuiltinSeries[];
  quotaInfos: readonly QuotaInfo[];
}

export const combine = (sets: Partial<QuotaSet>[]): QuotaSet => ({
  builtin: sets.flatMap(({ builtin = [] }) => builtin),
  quotaInfos: sets.flatMap(({ quotaInfos = [] }) => quotaInfos),
});

/** Google rewrites a limit, or a usage that has not changed, once a day. */
export const DAILY: Timing = { ageSeconds: 5 * 3600, everySeconds: DAY };

/** Below half of the limit, so that the story's hotspots stay the fullest. */
export const ordinaryUsage = (random: Random, limit: number): number =>
  Math.ceil(limit * random.between(0.1, 0.62) ** 2);

/** Requests a minute that reach `peak` three times an hour, and fall to half of it in between. */
export const wave =
  (peak: number) =>
  (ageSeconds: number): number =>
    Math.ceil((peak * (10 + Math.abs((Math.abs(ageSeconds / 60) % 20) - 10))) / 20);

export function once<Value>(create: () => Value): () => Value {
  let value: Value | undefined;
  return () => {
    value ??= create();
    return value;
  };
}
