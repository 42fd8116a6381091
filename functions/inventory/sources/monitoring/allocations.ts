// The allocations of one metric type, with their limits.

import { COMPUTE_SERVICE, type QuotaKey } from '../../../quota/identity.js';
import { nameOfUsage } from '../../../quota/names.js';
import type { Amount } from '../../../quota/quota.js';
import type { Findings } from '../../reading.js';
import { type QuotaSelection, wantsService } from '../../selection.js';
import { listPeaks } from './daily-peaks.js';
import { addWithLimits } from './limits.js';
import { SPARSE_MS } from './metric-types.js';
import { newestOf, type SeriesQuery, type SeriesReader } from './series-reader.js';

type UsageQuery = Pick<SeriesQuery, 'type' | 'facts' | 'where'>;

/** Whether allocations are read by their daily peaks first. `current-usage.ts` says why. */
export function startsFromPeaks({ history, historyMs, minRatio }: QuotaSelection): boolean {
  return Boolean(history) && historyMs === undefined && minRatio > 0;
}

export async function readAllocations(
  reader: SeriesReader,
  usage: UsageQuery,
  limitType: string,
  earlier: () => Promise<Findings>,
): Promise<void> {
  const { query } = reader.context;
  const limits = { type: limitType, facts: usage.facts };
  const peaks = startsFromPeaks(query) && (await readLastPeaks(reader, usage));
  if (!peaks) return addWithLimits(reader, await readNewest(reader, usage), limits);

  // A repeat has its limit in the Compute API, but a filter may name it by the id of Monitoring's.
  const skipsRepeats =
    usage.facts.form === 'consumer' && query.include.length + query.exclude.length === 0;
  const found = skipsRepeats ? await earlier() : undefined;
  const hasLimit = (key: QuotaKey): boolean =>
    Boolean(found && nameOfUsage(key, [], found.computeApi)?.isInComputeApi);
  return addWithLimits(reader, peaks, { ...limits, hasLimit });
}

/** The usages that did arrive are true, even if the list breaks off. */
async function readNewest(reader: SeriesReader, usage: UsageQuery): Promise<Amount[]> {
  let usages: Amount[] = [];
  await reader.reading.attempt(async () => {
    usages = await reader.newest({ ...usage, from: reader.to - SPARSE_MS }, (partial) => {
      usages = partial;
    });
  });
  return usages;
}

/** Undefined if the peaks cannot stand in for the newest values. */
async function readLastPeaks(
  reader: SeriesReader,
  usage: UsageQuery,
): Promise<Amount[] | undefined> {
  // The history's source tries again, and reports the error.
  const all = await listPeaks(reader, usage).catch(() => undefined);
  if (!all) return undefined;
  // The history of the Compute API's quotas is among Compute's consumer quotas.
  if (usage.facts.form === 'family' || wantsService(reader.context.query, COMPUTE_SERVICE))
    reader.reading.peakSeries.set(usage.type, all);

  const recent = all
    .map(({ key, quotaId, points }) => ({ key, quotaId, ...newestOf(points) }))
    .filter(({ time }) => time > reader.to - SPARSE_MS);
  // Only the newest point's age tells whether a network or a cluster still exists.
  if (recent.some(({ key, time }) => time < reader.to && reader.isOfResource(key)))
    return undefined;
  return recent.map(({ key, quotaId, value }) => ({ key, quotaId, value, isPeak: value > 0 }));
}
