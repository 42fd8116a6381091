import { type Forecast, forecastOf } from '../../analysis/forecast/forecast.js';
import type { QuotaQuery } from '../../inventory/query.js';
import { Reading } from '../../inventory/source.js';
import { HistoryReader } from '../../inventory/sources/history/reader.js';
import { KNOWN_QUOTAS } from '../../quota/known-names.js';
import { regionOf } from '../../quota/location.js';
import type { Quota } from '../../quota/quota.js';
import type { Run } from '../../run/run.js';

export interface QuotaForecast {
  /** One a day, oldest first, ending today. Empty if Google has no history of it. */
  readonly peaks: readonly number[];
  readonly forecast: Forecast;
}

/**
 * The history and forecast of a quota that `query` has found. Undefined for a rate or a concurrent
 * quota, which is not forecast. Rejects with a `CallError` if the history cannot be read.
 */
export async function forecastQuota(
  { google, clock }: Run,
  query: QuotaQuery,
  quota: Quota,
): Promise<QuotaForecast | undefined> {
  if (quota.kind !== 'allocation') return undefined;
  const narrowed = { ...query, regions: [regionOf(quota.location)], services: [quota.service] };
  const reading = new Reading();
  const names = quota.form === 'compute-api' ? [quota.name, ...KNOWN_QUOTAS] : [];
  await new HistoryReader({ query: narrowed, google, clock }, quota.project, reading).read(
    [quota],
    { namesAt: () => names, limits: [] },
  );
  if (reading.errors[0]) throw reading.errors[0];
  const peaks = reading.histories[0]?.peaks ?? [];
  return { peaks, forecast: forecastOf(peaks, quota) };
}
