import type { Located } from './identity.js';
import type { Labels } from './labels.js';
import { type Quota, ratioOf, UNLIMITED } from './quota.js';
import type { Refusal } from './refusals.js';

/** One gauge and its value. All points of a run share one time, which the writer adds. */
export interface Series {
  readonly type: string;
  readonly labels: Labels;
  readonly valueType: 'INT64' | 'DOUBLE';
  readonly value: number;
}

export interface SeriesOptions {
  readonly metric_prefix: string;
  readonly quota_label: boolean;
}

/** Ends in a slash, so that `quota` never matches `quota_old`. */
export function metricRoot(prefix: string): string {
  return `custom.googleapis.com/${prefix}/`;
}

export function int64Series(type: string, labels: Labels, value: number): Series {
  return { type, labels, valueType: 'INT64', value: Math.round(value) };
}

export function doubleSeries(type: string, labels: Labels, value: number): Series {
  return { type, labels, valueType: 'DOUBLE', value };
}

/** Lazy, so that a project's series never all exist at once. */
export function* quotaSeries(
  quotas: Iterable<Quota>,
  owner: string | undefined,
  options: SeriesOptions,
): Generator<Series> {
  const root = metricRoot(options.metric_prefix);
  for (const quota of quotas) {
    const { project, location, name, dimension, usage, limit } = quota;
    const labels: Labels = dimension ? { project, location, dimension } : { project, location };
    yield int64Series(`${root}${name}/usage`, labels, usage);

    const ratio = ratioOf(quota);
    if (limit === undefined || ratio === undefined) continue;
    if (limit !== UNLIMITED) yield int64Series(`${root}${name}/limit`, labels, limit);

    const fraction = `${usage}/${limit === UNLIMITED ? 'unlimited' : limit}`;
    const ratioLabels = options.quota_label ? { ...labels, quota: fraction } : labels;
    yield doubleSeries(`${root}${name}/ratio`, ratioLabels, ratio);

    if (usage > 0) yield doubleSeries(`${root}utilization`, namedLabels(quota, owner), ratio);
  }
}

export function refusalSeries(
  refusals: readonly Refusal[],
  owner: string | undefined,
  options: SeriesOptions,
): Series[] {
  const type = `${metricRoot(options.metric_prefix)}exceeded`;
  return refusals.map((refusal) => int64Series(type, namedLabels(refusal, owner), refusal.minutes));
}

/** For the metric types that cover every quota. */
export function namedLabels(
  { project, location, name, dimension }: Located,
  owner: string | undefined,
): Labels {
  return {
    project,
    location,
    ...(dimension && { dimension }),
    quota_name: name,
    ...(owner && { owner }),
  };
}
