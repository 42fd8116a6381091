import { pageToken, readPageToken } from '../paging.js';
import { toTimestamp } from '../transport/protos.js';
import type { ReadableSeries } from './scope.js';
import { type Point, type SeriesMessage, VALUE_FIELDS, type ValueType } from './series.js';
import { type Interval, pointsIn } from './timeline.js';

const INT64_MAX = '9223372036854775807';

interface Paging {
  /** Points, or series if `headersOnly`. */
  size: number;
  token?: string;
  headersOnly: boolean;
}

/**
 * A page can end inside a series. Its token holds that series and the time to go on from, so only
 * the page's own points are expanded, and a point that arrives meanwhile shifts nothing.
 */
export function pageOfSeries(
  all: ReadableSeries[],
  { start, end }: Interval,
  { size, token, headersOnly }: Paging,
): { timeSeries: SeriesMessage[]; nextPageToken?: string } {
  const [first = 0, resumeAt = end] = token ? readPageToken(token) : [];
  const timeSeries: SeriesMessage[] = [];
  let room = size;
  for (let index = first; index < all.length; index++) {
    const series = all[index] as ReadableSeries;
    const timeline = series.timeline();
    const rest = { start, end: index === first ? resumeAt : end };
    const points = pointsIn(timeline, rest, headersOnly ? 1 : room + 1);
    const overflow = points.length > room ? points.pop() : undefined;
    if (points.length > 0) {
      timeSeries.push(toMessage(series, headersOnly ? [] : points, timeline.stepMs));
    }
    if (overflow) return { timeSeries, nextPageToken: pageToken(index, overflow.time) };
    room -= points.length;
  }
  return { timeSeries };
}

function toMessage(series: ReadableSeries, points: Point[], stepMs: number): SeriesMessage {
  const { type, labels, resource, metricKind, valueType } = series;
  return {
    metric: { type, labels },
    resource,
    metricKind,
    valueType,
    points: points.map(({ time, value }) => {
      const endTime = toTimestamp(time);
      const startTime = metricKind === 'DELTA' ? toTimestamp(time - stepMs) : endTime;
      const typed = { [VALUE_FIELDS[valueType]]: onWire(value, valueType) };
      return { interval: { startTime, endTime }, value: typed };
    }),
  };
}

function onWire(value: unknown, valueType: ValueType): unknown {
  if (typeof value === 'bigint') return `${value}`;
  if (valueType !== 'INT64' || typeof value !== 'number') return value;
  return value >= 2 ** 63 ? INT64_MAX : Math.round(value);
}
