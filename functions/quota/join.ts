import { type ComputeApiNames, nameBesideComputeApi } from './compute-names.js';
import type { Definitions } from './definitions.js';
import { groupBy } from './group.js';
import { dimensionLabel, keyText, metricAt, nameOf } from './identity.js';
import type { Amount, Quota } from './quota.js';
import { MINUTE_SECONDS } from './window.js';

/** What all sources found in one project. */
export interface Amounts {
  readonly usages: readonly Amount[];
  readonly limits: readonly Amount[];
  readonly definitions: Definitions;
  readonly computeApi: ComputeApiNames;
}

interface Pair {
  readonly usage: Amount;
  readonly limit?: Amount;
  /** For a rate: what ends its dimension. Undefined if the limit's window is unknown. */
  readonly windowSeconds?: number;
}

/** Gives each usage its tightest limit, whichever source it came from. A rate gets one for each window. */
export function joinQuotas(amounts: Amounts): Quota[] {
  const isEntry = ({ key }: Amount): boolean => key.form === 'compute-api';
  const isOther = (amount: Amount): boolean => !isEntry(amount);
  const { usages, limits } = amounts;
  return [
    ...joinEntries(usages.filter(isEntry), limits.filter(isEntry)),
    ...joinByIdentity({
      ...amounts,
      usages: usages.filter(isOther),
      limits: limits.filter(isOther),
    }),
  ];
}

/** A Compute API entry's usage and limit share one key object, which spares thousands of look-ups by name. */
function joinEntries(usages: readonly Amount[], limits: readonly Amount[]): Quota[] {
  const limitOf = new Map(limits.map((limit) => [limit.key, limit]));
  return usages.map((usage) =>
    toQuota(nameOf(usage.key), { usage, limit: limitOf.get(usage.key) }),
  );
}

function joinByIdentity({ usages, limits, definitions, computeApi }: Amounts): Quota[] {
  const limitsByKey = groupBy(limits, ({ key }) => keyText(key));
  const families = new Set(
    usages.filter(({ key }) => key.form === 'family').map(({ key }) => metricAt(key)),
  );
  const quotas: Quota[] = [];

  for (const [text, group] of groupBy(usages, ({ key }) => keyText(key))) {
    const [{ key }] = group;
    // A family can appear among the consumer quotas too, without its dimension.
    if (key.form === 'consumer' && families.has(metricAt(key))) continue;
    const all = limitsByKey.get(text) ?? [];
    const isShared = (amount: Amount): boolean => !amount.quotaId || !definitions.isPerUser(amount);
    const [ownUsages, ownLimits] = [group.filter(isShared), all.filter(isShared)];
    if (all.length > 0 && ownLimits.length === 0) continue;

    const name =
      key.form === 'consumer' ? nameBesideComputeApi(key, ownLimits, computeApi) : nameOf(key);
    if (!name) continue;
    const pairs =
      key.kind === 'rate'
        ? pairRates(ownUsages, ownLimits, definitions)
        : pairLevels(ownUsages, ownLimits);
    for (const pair of pairs) quotas.push(toQuota(name, pair));
  }
  return quotas;
}

/** A limit applies to a usage, unless Google counts another usage against it. */
function pairLevels(usages: readonly Amount[], limits: readonly Amount[]): Pair[] {
  return usages.map((usage) => {
    const own = limits.filter(
      ({ quotaId }) =>
        quotaId === usage.quotaId || !usages.some((other) => other.quotaId === quotaId),
    );
    return { usage, limit: tightest(own) };
  });
}

function pairRates(
  usages: readonly Amount[],
  limits: readonly Amount[],
  definitions: Definitions,
): Pair[] {
  const pairs: Pair[] = [];
  let hasUnknown = usages.some(
    ({ quotaId, value }) =>
      value > 0 && !limits.some((limit) => (quotaId ?? limit.quotaId) === limit.quotaId),
  );
  for (const limit of limits) {
    const windowSeconds = definitions.windowOf(limit);
    hasUnknown ||= windowSeconds === undefined;
    const usage = windowSeconds && usageIn(windowSeconds, usages, limit);
    if (usage) pairs.push({ usage, limit, windowSeconds });
  }

  const peak = usageIn(MINUTE_SECONDS, usages);
  if (hasUnknown && peak) {
    const isTaken = pairs.some(({ windowSeconds }) => windowSeconds === MINUTE_SECONDS);
    pairs.push({ usage: peak, windowSeconds: isTaken ? undefined : MINUTE_SECONDS });
  }
  // A rate that was idle in its window is not in use, and would otherwise come and go with the day.
  return pairs.filter(({ usage }) => usage.value > 0);
}

/** Google counts by the minute, so a shorter window gets the peak minute's mean: a lower bound. */
function usageIn(seconds: number, usages: readonly Amount[], limit?: Amount): Amount | undefined {
  const measured = usages.filter(
    ({ windowSeconds }) => windowSeconds === Math.max(seconds, MINUTE_SECONDS),
  );
  const usage =
    measured.find(({ quotaId }) => limit && quotaId === limit.quotaId) ??
    measured.toSorted((a, b) => b.value - a.value)[0];
  if (!usage || seconds >= MINUTE_SECONDS) return usage;
  return { ...usage, value: Math.ceil((usage.value * seconds) / MINUTE_SECONDS) };
}

function tightest(limits: readonly Amount[]): Amount | undefined {
  return limits.reduce((a, b) => (a && a.value <= b.value ? a : b), limits[0]);
}

function toQuota(name: string, { usage, limit, windowSeconds }: Pair): Quota {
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
    windowSeconds,
    name,
    dimension: dimensionLabel(usage.key, windowSeconds),
    usage: usage.value,
    limit: limit?.value,
  };
}
