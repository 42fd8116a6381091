import { NOW, timestamp } from './clients.js';

export const CONSUMER = 'serviceruntime.googleapis.com/quota/';

/** Options for a sandbox whose one project has these series. */
export const withSeries = (builtin, options = {}) => ({
  estate: { projects: [{ id: 'example-a', builtin }] },
  ...options,
});

/** A `timeSeries.list` request for the minutes before `end`. */
export function read(type, { minutes = 60, end = NOW, project = 'example-a', and, ...rest } = {}) {
  return {
    name: `projects/${project}`,
    filter: `metric.type = "${type}"${and ? ` AND ${and}` : ''}`,
    interval: { startTime: timestamp(end - minutes * 60_000), endTime: timestamp(end) },
    ...rest,
  };
}

export const aligned = (aligner, seconds, reducer?, groupByFields?) => ({
  alignmentPeriod: { seconds },
  perSeriesAligner: `ALIGN_${aligner}`,
  crossSeriesReducer: reducer && `REDUCE_${reducer}`,
  groupByFields,
});

export const minutesAgo = ({ seconds }) => (NOW / 1000 - seconds) / 60;

export const valueIn = ({ value }) =>
  value.value === 'boolValue' ? value.boolValue : Number(value[value.value]);

/** Newest first, each as `[minutes ago, value]`. */
export const pointsOf = ({ points }) =>
  points.map((point) => [minutesAgo(point.interval.endTime), valueIn(point)]);

/** A generated series' value when the sandbox starts. */
export const valueToday = ({ points }) =>
  Number(points.value ?? points.valueAt?.(0) ?? points[0].value);
