import { keepsName } from '../../../quota/filter.js';
import { COMPUTE_SERVICE } from '../../../quota/identity.js';
import { joinQuotas } from '../../../quota/join.js';
import { type Quota, withoutDuplicates } from '../../../quota/quota.js';
import type { Found } from '../../found.js';
import type { QuotaQuery } from '../../query.js';
import type { Source } from '../../source.js';
import { LIST_SERIES } from '../monitoring/series-reader.js';
import { HistoryReader } from './reader.js';

/** Six weeks of daily peaks for the allocations that the other sources found, however empty today. */
export const usageHistory: Source = {
  name: 'usage history',
  operations: [LIST_SERIES],
  grantedWith: 'forecast',
  followsOthers: true,
  timeShare: 0.75,
  open(context) {
    const { query } = context;
    if (!query.history) return undefined;
    return async (project, reading, found) => {
      const quotas = allocationsIn(query, found);
      if (quotas.length === 0 && found.computeApi.byLocation.size === 0 && !query.isTrial) return;
      await new HistoryReader(context, project, reading).read(quotas, {
        namesAt: (location) => found.computeApi.byLocation.get(location) ?? [],
        limits: found.limits,
        unused: (location, name) => unusedQuota(query, found, { project, location, name }),
      });
    };
  },
};

function allocationsIn(query: QuotaQuery, found: Found): Quota[] {
  const usages = found.usages.filter(
    ({ key, value }) => key.kind === 'allocation' && (value > 0 || key.form !== 'compute-api'),
  );
  return withoutDuplicates(joinQuotas({ ...found, usages }).filter((one) => keepsName(query, one)));
}

/** A nightly job's quota is unused by day, and fills all the same. */
function unusedQuota(
  query: QuotaQuery,
  { computeApi, unusedLimits }: Found,
  place: Pick<Quota, 'project' | 'location' | 'name'>,
): Quota | undefined {
  const { location, name } = place;
  const index = computeApi.byLocation.get(location)?.indexOf(name) ?? -1;
  const limit = unusedLimits.get(location)?.[index] ?? Number.NaN;
  if (Number.isNaN(limit) || !keepsName(query, { name })) return undefined;
  return {
    ...place,
    service: COMPUTE_SERVICE,
    form: 'compute-api',
    metric: name.toUpperCase(),
    dimensions: {},
    kind: 'allocation',
    usage: 0,
    limit,
  };
}
