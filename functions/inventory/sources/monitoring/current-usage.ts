// Monitoring bills a series each time that it is read, and one request gives either its daily peaks
// or its newest value. A run with `min_ratio` and a forecast needs the peaks of every allocation,
// but the newest value only of those that it may write. So it reads the peaks first.

import { forecastOf } from '../../../analysis/forecast/forecast.js';
import { keepsFullness, keepsName } from '../../../quota/filter.js';
import { groupBy } from '../../../quota/group.js';
import { keyText, type QuotaKey } from '../../../quota/identity.js';
import { joinQuotas } from '../../../quota/join.js';
import type { Amount, Quota } from '../../../quota/quota.js';
import { type Findings, Reading } from '../../reading.js';
import type { Source, SourceContext } from '../../source.js';
import { startsFromPeaks } from './allocations.js';
import { peaksByDay } from './daily-peaks.js';
import { mayBeBuiltIn, SPARSE_MS, usageTypeOf } from './metric-types.js';
import { LIST_SERIES, SeriesReader } from './series-reader.js';

/** Turns each last peak into a usage: the newest value where that matters, which the limits now tell. */
export const currentUsage: Source = {
  name: 'the usage of quotas that may be full or filling',
  operations: [LIST_SERIES],
  grantedWith: 'services',
  timeShare: 0.75,
  mayHave: mayBeBuiltIn,
  open(context) {
    const { query } = context;
    if (query.services.length === 0 || !startsFromPeaks(query)) return undefined;
    return async (project, reading, earlier) => {
      const found = await earlier();
      const reader = new SeriesReader(context, project, reading);
      const wanted = joinQuotas({ ...found, usages: [...found.usages, ...found.lastPeaks] }).filter(
        (quota) => quota.isPeak && mayBeWritten(reader, found, quota),
      );
      const keys = new Set(wanted.map(keyText));
      reader.addUsages(found.lastPeaks.filter(({ key }) => !keys.has(keyText(key))));
      await Promise.all(
        [...groupBy(wanted, usageTypeOf).values()].map((quotas) =>
          reading.attempt(async () => reader.addUsages(await readNewest(reader, quotas))),
        ),
      );
    };
  },
};

/** The usage of a quota of which a run has only the last peak, and the series billed for that. */
export async function readCurrentUsage(
  context: SourceContext,
  quota: Quota,
): Promise<{ usage: number | undefined; billed: number }> {
  const reading = new Reading();
  const found = await readNewest(new SeriesReader(context, quota.project, reading), [quota]);
  const own = found.find(({ quotaId }) => quotaId === quota.quotaId) ?? found[0];
  return { usage: own?.value, billed: reading.series.billed };
}

/** The usage is at most the last peak. What is neither full nor filling at that is not at a lower one. */
function mayBeWritten(reader: SeriesReader, { peakSeries }: Findings, quota: Quota): boolean {
  const { query } = reader.context;
  if (!keepsName(query, quota)) return false;
  if (keepsFullness(query, quota)) return true;
  const key = keyText(quota);
  const own = peakSeries.get(usageTypeOf(quota))?.filter((one) => keyText(one.key) === key) ?? [];
  return forecastOf(peaksByDay(reader, own, quota.usage), quota).state === 'filling';
}

/** The quotas must be of one metric type. */
async function readNewest(
  reader: SeriesReader,
  keys: readonly [QuotaKey, ...QuotaKey[]],
): Promise<Amount[]> {
  const [{ form, kind, service, metric }] = keys;
  const isFamily = form === 'family';
  const query = {
    type: usageTypeOf(keys[0]),
    facts: { form, kind, ...(isFamily && { service, metric }) },
    from: reader.to - SPARSE_MS,
  };
  const filters = isFamily ? [{}] : reader.filtersFor(keys);
  const lists = await Promise.all(filters.map((where) => reader.newest({ ...query, where })));
  const wanted = new Set(keys.map(keyText));
  return lists.flat().filter(({ key }) => wanted.has(keyText(key)));
}
