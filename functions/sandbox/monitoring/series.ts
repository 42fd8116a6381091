import type { Labels } from '../api-shapes.js';
import { type Timestamp, toMillis } from '../transport/protos.js';

export const VALUE_FIELDS = {
  INT64: 'int64Value',
  DOUBLE: 'doubleValue',
  BOOL: 'boolValue',
  STRING: 'stringValue',
  DISTRIBUTION: 'distributionValue',
} as const;

export type ValueType = keyof typeof VALUE_FIELDS;

const VALUE_TYPES = Object.keys(VALUE_FIELDS) as ValueType[];

export interface Point<Value = unknown> {
  /** Epoch milliseconds. */
  time: number;
  value: Value;
}

export interface SeriesHeader {
  /** The project that holds it. */
  project: string;
  type: string;
  labels: Labels;
  resource: { type: string; labels: Labels };
  metricKind: string;
  valueType: ValueType;
}

/** Values stay as they came off the wire, where an int64 is a string and loses no digit. */
export interface Series<P = Point> extends SeriesHeader {
  points: P[];
}

/** A series as tests read it back: plain numbers, oldest point first. */
export type StoredSeries = Series<Point<number>>;

/** A series of a write request, before any rule is checked. */
export type SentSeries = Series<Partial<Point> & { startTime?: number }>;

export interface SeriesMessage {
  metric?: { type?: string; labels?: Labels };
  resource?: { type?: string; labels?: Labels };
  metricKind?: string;
  valueType?: string;
  points?: {
    interval?: { startTime?: Timestamp; endTime?: Timestamp };
    value?: Record<string, unknown>;
  }[];
}

export function fromMessage(project: string, message: SeriesMessage): SentSeries {
  const { metric, resource, metricKind, points = [] } = message;
  const first = points[0]?.value ?? {};
  const valueType = VALUE_TYPES.find((type) => VALUE_FIELDS[type] in first) ?? 'INT64';
  return {
    project,
    type: metric?.type ?? '',
    labels: metric?.labels ?? {},
    resource: { type: resource?.type ?? '', labels: resource?.labels ?? {} },
    metricKind: !metricKind || metricKind.endsWith('UNSPECIFIED') ? 'GAUGE' : metricKind,
    valueType,
    points: points.map(({ interval, value }) => ({
      time: interval?.endTime && toMillis(interval.endTime),
      startTime: interval?.startTime && toMillis(interval.startTime),
      value: value?.[VALUE_FIELDS[valueType]],
    })),
  };
}

function canonical(labels: Labels, except?: string): string {
  let text = '';
  for (const key of Object.keys(labels).sort()) {
    if (key !== except) text += `\0${key}\0${labels[key]}`;
  }
  return text;
}

/** `project_id` can only be the project itself or absent, which means the same. */
export const resourceKey = ({ project, resource }: SentSeries): string =>
  `${project}\0${resource.type}${canonical(resource.labels, 'project_id')}`;

export const seriesKey = (series: SentSeries): string =>
  `${resourceKey(series)}\0\0${series.type}${canonical(series.labels)}`;
