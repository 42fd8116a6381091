import { type ComputeApiNames, nameBesideComputeApi } from './compute-names.js';
import { groupBy } from './group.js';
import { dimensionOf, keyText, nameOf, type QuotaKey } from './identity.js';
import type { Amount, Quota } from './quota.js';

/** What all sources found in one project. */
export interface Amounts {
  readonly usages: readonly Amount[];
  readonly limits: readonly Amount[];
  readonly computeApi: ComputeApiNames;
}

/** Gives each usage its tightest limit, whichever source it came from. */
export function joinQuotas({ usages, limits, computeApi }: Amounts): Quota[] {
  const limitsByKey = groupBy(limits, ({ key }) => keyText(key));
  const families = new Set(usages.filter(isFamily).map(({ key }) => metricAt(key)));
  const quotas: Quota[] = [];

  for (const [text, siblings] of groupBy(usages, ({ key }) => keyText(key))) {
    for (const usage of siblings) {
      const { key } = usage;
      // A family can appear among the consumer quotas too, without its dimension.
      if (key.form === 'consumer' && families.has(metricAt(key))) continue;
      const own = limitsOf(usage, siblings, limitsByKey.get(text) ?? []);
      const name =
        key.form === 'consumer' ? nameBesideComputeApi(key, own, computeApi) : nameOf(key);
      if (name) quotas.push(toQuota(name, usage, tightest(own)));
    }
  }
  return quotas;
}

function isFamily({ key }: Amount): boolean {
  return key.form === 'family';
}

function metricAt({ metric, location }: QuotaKey): string {
  return `${metric} ${location}`;
}

/** A limit applies to a usage, unless it has a usage of its own: by its id, or in the same entry. */
function limitsOf(usage: Amount, siblings: readonly Amount[], limits: readonly Amount[]): Amount[] {
  const isLimitOf = (one: Amount, limit: Amount): boolean =>
    limit.quotaId === undefined ? limit.key === one.key : limit.quotaId === one.quotaId;
  return limits.filter(
    (limit) => isLimitOf(usage, limit) || !siblings.some((other) => isLimitOf(other, limit)),
  );
}

function tightest(limits: readonly Amount[]): Amount | undefined {
  return limits.reduce((a, b) => (a && a.value <= b.value ? a : b), limits[0]);
}

function toQuota(name: string, usage: Amount, limit: Amount | undefined): Quota {
  const { project, location, service, form, metric, dimensions, kind } = usage.key;
  return {
    project,
    location,
    service,
    form,
    metric,
    dimensions,
    kind,
    quotaId: limit?.quotaId ?? usage.quotaId,
    windowSeconds: usage.windowSeconds,
    name,
    dimension: dimensionOf(usage.key) || undefined,
    usage: usage.value,
    limit: limit?.value,
  };
}
