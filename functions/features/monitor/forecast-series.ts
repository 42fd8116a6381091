import { forecastOf } from '../../analysis/forecast/forecast.js';
import type { History } from '../../quota/history.js';
import {
  doubleSeries,
  metricRoot,
  namedLabels,
  type Series,
  type SeriesOptions,
} from '../../quota/series.js';

/** `days_until_full`, for each quota that is filling. */
export function forecastSeries(
  histories: readonly History[],
  owner: string | undefined,
  options: SeriesOptions,
): Series[] {
  const type = `${metricRoot(options.metric_prefix)}days_until_full`;
  return histories.flatMap(({ quota, peaks }) => {
    const forecast = forecastOf(peaks, quota);
    return forecast.state === 'filling'
      ? doubleSeries(type, namedLabels(quota, owner), forecast.days)
      : [];
  });
}
