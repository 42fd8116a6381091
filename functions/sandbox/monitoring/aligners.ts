import type { Point, ValueType } from './series.js';
import type { Interval, Timeline } from './timeline.js';

/** An int64 that a double cannot hold is a bigint, so that an unlimited limit keeps its digits. */
export type Numeric = number | bigint;

/** What the aligners need to know of the samples in one period. */
interface Summary {
  count: number;
  newest: unknown;
  sum: Numeric;
  min: Numeric;
  max: Numeric;
}

export interface Aligner {
  kinds: string[];
  valueTypes: ValueType[];
  /** Where these are absent, the result has the input's. */
  resultKind?: string;
  resultType?: ValueType;
  fillsGaps?: boolean;
  value(summary: Summary, periodSeconds: number): unknown;
}

export const NUMERIC: ValueType[] = ['INT64', 'DOUBLE'];
const ofNumbers = { kinds: ['GAUGE', 'DELTA'], valueTypes: NUMERIC };
const ofDeltas = { kinds: ['DELTA'], valueTypes: NUMERIC, fillsGaps: true };

/** Which metrics each aligner takes and what it gives are as in Monitoring's `common.proto`. */
export const ALIGNERS: Record<string, Aligner> = {
  ALIGN_NEXT_OLDER: {
    kinds: ['GAUGE'],
    valueTypes: [...NUMERIC, 'BOOL', 'STRING'],
    value: ({ newest }) => newest,
  },
  ALIGN_SUM: { ...ofNumbers, value: ({ sum }) => sum },
  ALIGN_MIN: { ...ofNumbers, value: ({ min }) => min },
  ALIGN_MAX: { ...ofNumbers, value: ({ max }) => max },
  ALIGN_MEAN: {
    ...ofNumbers,
    resultType: 'DOUBLE',
    value: ({ sum, count }) => Number(sum) / count,
  },
  ALIGN_COUNT: {
    ...ofNumbers,
    valueTypes: [...NUMERIC, 'BOOL'],
    resultType: 'INT64',
    value: ({ count }) => count,
  },
  ALIGN_COUNT_TRUE: {
    kinds: ['GAUGE'],
    valueTypes: ['BOOL'],
    resultType: 'INT64',
    value: ({ sum }) => sum,
  },
  ALIGN_DELTA: { ...ofDeltas, value: ({ sum }) => sum },
  ALIGN_RATE: {
    ...ofDeltas,
    resultKind: 'GAUGE',
    resultType: 'DOUBLE',
    value: ({ sum }, periodSeconds) => Number(sum) / periodSeconds,
  },
};

const add = (a: Numeric, b: Numeric): Numeric => Number(a) + Number(b);
const lesser = (a: Numeric, b: Numeric): Numeric => (b < a ? b : a);
const greater = (a: Numeric, b: Numeric): Numeric => (b > a ? b : a);

export const REDUCERS: Record<string, (a: Numeric, b: Numeric) => Numeric> = {
  REDUCE_SUM: add,
  REDUCE_MIN: lesser,
  REDUCE_MAX: greater,
};

export function toNumeric(value: unknown): Numeric {
  if (typeof value === 'number' || typeof value === 'bigint') return value;
  const number = Number(value);
  const isLong = Math.abs(number) > Number.MAX_SAFE_INTEGER && /^-?\d+$/.test(`${value}`);
  return isLong ? BigInt(`${value}`) : number;
}

/** Of the samples from `low` up to but not including `high`. */
function summarize(timeline: Timeline, low: number, high: number, newestOnly: boolean) {
  let summary: Summary | undefined;
  for (let index = high - 1; index >= low; index--) {
    const sample = timeline.valueAt(index);
    if (sample === undefined) continue;
    const value = toNumeric(sample);
    if (summary) {
      summary.count++;
      summary.sum = add(summary.sum, value);
      summary.min = lesser(summary.min, value);
      summary.max = greater(summary.max, value);
      continue;
    }
    summary = { count: 1, newest: sample, sum: value, min: value, max: value };
    if (newestOnly) break;
    if (timeline.isConstant && high - low > 1) {
      return { ...summary, count: high - low, sum: Number(value) * (high - low) };
    }
  }
  return summary;
}

/**
 * One point for each period that has samples, oldest first. Periods count back from the interval's
 * end, and the oldest is whole even where it starts before the interval.
 */
export function align(
  timeline: Timeline,
  aligner: Aligner,
  periodMs: number,
  { start, end }: Interval,
): Point[] {
  const points: Point[] = [];
  const oldest = timeline.countUpTo(end - Math.ceil((end - start) / periodMs) * periodMs);
  const newestOnly = aligner === ALIGNERS.ALIGN_NEXT_OLDER;
  for (let high = timeline.countUpTo(end); high > oldest; ) {
    const time = end - Math.floor((end - timeline.timeAt(high - 1)) / periodMs) * periodMs;
    const low = Math.min(timeline.countUpTo(time - periodMs), high - 1);
    const summary = summarize(timeline, low, high, newestOnly);
    if (summary) points.push({ time, value: aligner.value(summary, periodMs / 1000) });
    high = low;
  }
  points.reverse();
  return aligner.fillsGaps ? interpolated(points, periodMs) : points;
}

function interpolated(points: Point[], periodMs: number): Point[] {
  return points.flatMap((point, index) => {
    const next = points[index + 1];
    if (!next) return [point];
    const steps = Math.round((next.time - point.time) / periodMs);
    const slope = (Number(next.value) - Number(point.value)) / steps;
    return Array.from({ length: steps }, (_, step) => ({
      time: point.time + step * periodMs,
      value: Number(point.value) + step * slope,
    }));
  });
}
