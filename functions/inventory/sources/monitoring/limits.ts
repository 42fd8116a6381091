// The limits that Monitoring has of the usages that were read.

import { keyText, type QuotaKey } from '../../../quota/identity.js';
import { toLimit } from '../../../quota/quota.js';
import type { TypeFacts } from '../../reading.js';
import { needsLimit } from '../needs-limit.js';
import { SPARSE_MS } from './metric-types.js';
import type { NewestValue, SeriesReader } from './series-reader.js';

interface LimitQuery {
  readonly type: string;
  readonly facts: TypeFacts;
  /** Tells the quotas whose limit comes from elsewhere. */
  readonly hasLimit?: (key: QuotaKey) => boolean;
}

/** Adds the usages to the reading, with their limits. */
export async function addWithLimits(
  reader: SeriesReader,
  usages: readonly NewestValue[],
  { type, facts, hasLimit }: LimitQuery,
): Promise<void> {
  const { reading, context } = reader;
  const keys = usages
    .filter((usage) => needsLimit(context.query, usage) && !hasLimit?.(usage.key))
    .map(({ key }) => key);
  const from = reader.to - SPARSE_MS;
  let limits: NewestValue[] = [];
  await reading.attemptLimits(async () => {
    // All or none: the limit that is missing could be the tightest.
    const filters = reader.filtersFor(keys);
    const lists = filters.map((where) => reader.newest({ type, facts, where, from }));
    limits = (await Promise.all(lists)).flat();
  });
  for (const limit of limits) reading.limits.push({ ...limit, value: toLimit(limit.value) });

  const isDeleted = deletedBy(reader, limits);
  reader.addUsages(usages.filter((usage) => !usage.isPeak && !isDeleted(usage)));
  for (const usage of usages) if (usage.isPeak) reading.lastPeaks.push(usage);
  for (const { key } of usages.filter(isDeleted)) reading.deleted.push(key);
}

/** Usage may be written rarely, but a network or cluster that exists has its limit written every minute. */
function deletedBy(
  reader: SeriesReader,
  limits: readonly NewestValue[],
): (usage: NewestValue) => boolean {
  const stopped = new Set(limits.flatMap(({ key, isStale }) => (isStale ? keyText(key) : [])));
  for (const { key, isStale } of limits) if (!isStale) stopped.delete(keyText(key));
  return ({ key, isStale = false }) =>
    isStale && reader.isOfResource(key) && stopped.has(keyText(key));
}
