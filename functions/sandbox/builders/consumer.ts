// Quotas that share the metric types `serviceruntime.googleapis.com/quota/*`.

import { type Labels, serviceOf } from '../api-shapes.js';
import type { BuiltinSeries } from '../estate.js';
import {
  atMinutes,
  DAY,
  exceededCount,
  gauge,
  type Identity,
  type Level,
  MINUTE,
  requestsByMethod,
  type Timing,
  type Traffic,
} from './points.js';

interface ConsumerQuota {
  /** Such as `iam.googleapis.com/quota/service-account-count`. */
  metric: string;
  /** Default: `global`. */
  location?: string;
}

interface Limits {
  /** By limit name. */
  limits?: Record<string, Level>;
}

function identity(spec: ConsumerQuota, name: string, labels: Labels = {}): Identity {
  const { metric, location = 'global' } = spec;
  return {
    type: `serviceruntime.googleapis.com/quota/${name}`,
    resource: { type: 'consumer_quota', labels: { service: serviceOf(metric), location } },
    labels: { quota_metric: metric, ...labels },
  };
}

/** Google writes these rarely: one point, by default an hour old, or a function's daily points. */
const sparse = (of: Identity, level: Level | undefined, timing: Timing): BuiltinSeries[] =>
  gauge(of, level, { ...timing, ageSeconds: timing.ageSeconds ?? 3600 }, DAY);

/** Limit series with no usage, as for a quota that was never used. */
export const quotaLimits = (spec: ConsumerQuota & Limits & Timing): BuiltinSeries[] =>
  Object.entries(spec.limits ?? {}).flatMap(([name, limit]) =>
    sparse(identity(spec, 'limit', { limit_name: name }), limit, spec),
  );

/** Any service's allocation quota. */
export const allocationQuota = (
  spec: ConsumerQuota & Limits & Timing & { usage?: Level },
): BuiltinSeries[] => [
  ...sparse(identity(spec, 'allocation/usage'), spec.usage, spec),
  ...quotaLimits(spec),
];

/** Any service's rate quota. Its usage names no limit, and its limits name no window. */
export const rateQuota = (spec: ConsumerQuota & Limits & Timing & Traffic): BuiltinSeries[] => [
  ...requestsByMethod(identity(spec, 'rate/net_usage'), spec),
  ...quotaLimits(spec),
];

/** Usage has a point a minute, and the limit one a day. */
export function concurrentQuota(
  spec: ConsumerQuota &
    Timing & {
      limitName: string;
      usage?: Level;
      limit?: Level;
      exceededMinutesAgo?: readonly number[];
      timeWindow?: string;
    },
): BuiltinSeries[] {
  const labels = { limit_name: spec.limitName, time_window: spec.timeWindow ?? '600s' };
  const daily = { ageSeconds: 3600, everySeconds: DAY };
  return [
    ...gauge(identity(spec, 'concurrent/usage', labels), spec.usage, spec, MINUTE),
    ...gauge(identity(spec, 'concurrent/limit', labels), spec.limit, daily, DAY),
    ...exceededCount(identity(spec, 'concurrent/exceeded', labels), spec.exceededMinutesAgo),
  ];
}

/** `quota/exceeded`: true in the given minutes, and false in the minute after each run of them. */
export function quotaExceeded(
  spec: ConsumerQuota & { limitName: string; minutesAgo: readonly number[] },
): BuiltinSeries[] {
  if (spec.minutesAgo.length === 0) return [];
  const values = new Map(spec.minutesAgo.map((ago) => [ago - 1, false]));
  for (const ago of spec.minutesAgo) values.set(ago, true);
  const exceeded = identity(spec, 'exceeded', { limit_name: spec.limitName });
  return [{ ...exceeded, valueType: 'BOOL', points: atMinutes(values) }];
}
