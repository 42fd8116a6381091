import type { Labels } from './filter.js';
import { groupBy } from './group.js';
import { regionOf } from './location.js';
import { GLOBAL, type Quota, toLimit, toQuotaName } from './quota.js';

export const COMPUTE_SERVICE = 'compute.googleapis.com';

/** The newest point of one series of Google's built-in quota metrics. */
export interface Sample {
  readonly resource: Labels;
  readonly metric: Labels;
  readonly time: number;
  readonly value: number;
}

/** A quota that the Compute API may report too, under one of its aliases. */
export interface AliasedQuota extends Quota {
  readonly aliases?: readonly string[];
}

/** Labels that say whose, where and which limit; any other label is a dimension. */
const NOT_DIMENSIONS = new Set([
  'project_id',
  'resource_container',
  'location',
  'service',
  'quota_metric',
  'limit_name',
]);

/** A series can continue on the next page, with older points. */
export function newestOfEach(samples: Iterable<Sample>): Sample[] {
  const newest = new Map<string, Sample>();
  for (const sample of samples) {
    const key = `${quotaKey(sample)} ${sample.metric.limit_name}`;
    if (sample.time > (newest.get(key)?.time ?? -1)) newest.set(key, sample);
  }
  return [...newest.values()];
}

/** A project number cannot be checked against an id; the query's filter vouches for those. */
export function belongsTo(project: string, { resource }: Sample): boolean {
  const container = resource.project_id ?? resource.resource_container ?? project;
  const owner = container.replace(/^projects\//, '');
  return owner === project || /^\d+$/.test(owner);
}

export function locationOf(sample: Sample): string {
  return sample.resource.location || GLOBAL;
}

/** One family of `compute.googleapis.com/quota/FAMILY/{usage,limit}`. */
export function familyQuotas(
  project: string,
  family: string,
  usages: readonly Sample[],
  limits: readonly Sample[],
): Quota[] {
  return withTheirLimits(usages, limits).map(([usage, own]) =>
    toQuota(project, toQuotaName(family), usage, own),
  );
}

/** Allocation quotas of any service; `sqladmin.googleapis.com/instances` is `sqladmin_instances`. */
export function allocationQuotas(
  project: string,
  usages: readonly Sample[],
  limits: readonly Sample[],
): AliasedQuota[] {
  return withTheirLimits(usages, limits).flatMap(([usage, own]) => {
    const metric = usage.metric.quota_metric;
    if (!metric) return [];
    const quota = toQuota(project, toQuotaName(metric.replace('.googleapis.com', '')), usage, own);
    const isCompute = metric.startsWith(`${COMPUTE_SERVICE}/`);
    return [isCompute ? { ...quota, aliases: computeApiNames(metric, own) } : quota];
  });
}

/**
 * Leaves out the quotas that the Compute API reports under another name. `reported` has that API's
 * names by location, and `isWhole` says whether it answered in full.
 */
export function withoutTwins(
  quotas: readonly AliasedQuota[],
  reported: ReadonlyMap<string, readonly string[]>,
  isWhole: boolean,
): Quota[] {
  return quotas.flatMap(({ aliases, ...quota }) => {
    if (!aliases) return [quota];
    const region = regionOf(quota.location);
    const names = reported.get(region);
    // Without the Compute API's answer the right name is unknown, and a wrong one would open a
    // second incident. That gap is reported by the source that has it.
    if (!names && !isWhole) return [];
    const twin = names?.find((name) => aliases.includes(name));
    if (!twin) return [quota];
    return region === quota.location ? [] : [{ ...quota, name: twin }];
  });
}

/** A limit applies in its own location, unless it has a usage series of its own there. */
function withTheirLimits(
  usages: readonly Sample[],
  limits: readonly Sample[],
): [usage: Sample, limits: Sample[]][] {
  const limitsByQuota = groupBy(limits, quotaKey);
  return [...groupBy(usages, quotaKey)].flatMap(([key, siblings]) =>
    siblings.map((usage): [Sample, Sample[]] => {
      const taken = siblings.filter((other) => other !== usage).map((s) => s.metric.limit_name);
      const candidates = limitsByQuota.get(key) ?? [];
      return [usage, candidates.filter((limit) => !taken.includes(limit.metric.limit_name))];
    }),
  );
}

function toQuota(project: string, name: string, usage: Sample, limits: readonly Sample[]): Quota {
  const dimension = dimensionOf(usage);
  return {
    project,
    location: locationOf(usage),
    name,
    ...(dimension && { dimension }),
    usage: usage.value,
    limit: limits.length > 0 ? Math.min(...limits.map(({ value }) => toLimit(value))) : undefined,
  };
}

/** `CPUS-per-project-region` is the API's `CPUS`; `disks_total_storage` its `DISKS_TOTAL_GB`. */
function computeApiNames(quotaMetric: string, limits: readonly Sample[]): string[] {
  const own = quotaMetric.slice(COMPUTE_SERVICE.length + 1);
  const stems = limits.map(({ metric }) => (metric.limit_name ?? '').replace(/-per-project.*/, ''));
  return [...stems, own, own.replace(/_storage$/, '_gb')].map(toQuotaName);
}

function dimensionOf({ resource, metric }: Sample): string {
  return Object.entries({ ...resource, ...metric })
    .filter(([key, value]) => value && !NOT_DIMENSIONS.has(key))
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, value]) => value)
    .join('/');
}

function quotaKey(sample: Sample): string {
  return `${sample.metric.quota_metric} ${locationOf(sample)} ${dimensionOf(sample)}`;
}
