import type { Settings } from '../options.js';
import type { Point, SentSeries } from './series.js';
import {
  invalid,
  invalidField,
  NAMED_SERIES_ERRORS,
  OUT_OF_ORDER,
  type SeriesError,
  TOO_MANY_DESCRIPTORS,
  tooFrequent,
} from './series-errors.js';
import type { MetricStore } from './store.js';

const MAX_LABELS = 30;
const MAX_KEY_LENGTH = 100;
const MAX_VALUE_BYTES = 1024;
const MAX_TYPE_LENGTH = 200;
const MIN_SPACING_MS = 5000;
const MAX_AHEAD_MS = 5 * 60_000;
const MAX_BEHIND_MS = 25 * 3_600_000;

const WRITABLE_TYPE = /^(custom|external|workload)\.googleapis\.com(\/[\w.-]+)+$/;
const LABEL_KEY = /^[A-Za-z][\w.]*$/;

interface Attempt {
  series: SentSeries;
  key: string;
  point: Point;
  store: MetricStore;
  settings: Settings;
}

type Rule = (attempt: Attempt) => SeriesError | undefined;

const metricType: Rule = ({ series: { type, resource } }) => {
  if (type.length > MAX_TYPE_LENGTH) {
    return invalid(`The metric type must be at most ${MAX_TYPE_LENGTH} characters long.`);
  }
  if (!WRITABLE_TYPE.test(type)) {
    return invalidField('metric.type', type, 'The metric type is not a valid user-defined type.');
  }
  return resource.type ? undefined : invalid('Unrecognized resource name.');
};

const labelSizes: Rule = ({ series }) => {
  const labels = Object.entries(series.labels);
  if (labels.length > MAX_LABELS) {
    return invalid(`The new labels would cause the metric to have over ${MAX_LABELS} labels.`);
  }
  if (labels.some(([key]) => key.length > MAX_KEY_LENGTH || !LABEL_KEY.test(key))) {
    return invalid(`A label key is malformed or longer than ${MAX_KEY_LENGTH} characters.`);
  }
  if (labels.some(([, value]) => Buffer.byteLength(value) > MAX_VALUE_BYTES)) {
    return invalid(`Label value exceeds the maximum string size of ${MAX_VALUE_BYTES} characters.`);
  }
  return undefined;
};

const timeBounds: Rule = ({ series, point: { time }, settings }) => {
  const refuse = (field: string, reason: string, more?: string): SeriesError =>
    invalidField(`points[0].interval.${field}`, new Date(time).toISOString(), reason, more);
  const ahead = time - settings.now();

  if (series.metricKind === 'GAUGE' && (series.points[0]?.startTime ?? time) !== time) {
    return refuse('start_time', 'The start time must be equal to the end time for a gauge metric.');
  }
  if (ahead > MAX_AHEAD_MS) {
    const lead = `${Math.floor(ahead / 60_000)}m${Math.round(ahead % 60_000) / 1000}s`;
    return refuse(
      'end_time',
      'Data points cannot be written more than 5m into the future.',
      ` Your data point is ${lead} after the present time, which is too far in the future.`,
    );
  }
  if (-ahead > MAX_BEHIND_MS) {
    return refuse('end_time', 'Data points cannot be written more than about 24h in the past.');
  }
  return undefined;
};

const descriptorFit: Rule = ({ series, store, settings }) => {
  const descriptors = store.descriptorsOf(series.project);
  const known = descriptors.get(series.type);
  if (!known) return descriptors.size < settings.maxDescriptors ? undefined : TOO_MANY_DESCRIPTORS;
  if (known.valueType !== series.valueType) {
    return invalid(`value type for metric must be ${known.valueType}, but is ${series.valueType}`);
  }
  if (known.metricKind !== series.metricKind) {
    return invalid(
      `metric kind for metric must be ${known.metricKind}, but is ${series.metricKind}`,
    );
  }
  return undefined;
};

const orderAndSpacing: Rule = ({ series, key, point, store, settings }) => {
  const latest = store.latestPoint(key);
  if (!latest) return undefined;
  const gap = point.time - latest.time;
  const identical = gap === 0 && point.value === latest.value;
  if (identical && settings.identicalResend === 'accept') return undefined;
  if (gap <= 0) return OUT_OF_ORDER;
  return gap < MIN_SPACING_MS ? tooFrequent(series.type, latest.time, point.time) : undefined;
};

const activeSeriesCap: Rule = ({ series, key, store, settings }) =>
  store.otherActiveSeries(series, key) < settings.maxActiveSeries
    ? undefined
    : NAMED_SERIES_ERRORS['active-series-limit'];

const RULES = [metricType, labelSizes, timeBounds, descriptorFit, orderAndSpacing, activeSeriesCap];

/** The first of Monitoring's rules for a single series that this write breaks. */
export function firstViolation(attempt: Attempt): SeriesError | undefined {
  for (const rule of RULES) {
    const error = rule(attempt);
    if (error) return error;
  }
  return undefined;
}
