import type { BuiltinSeries, GeneratedPoints } from '../estate.js';
import type { Point } from './series.js';

/** A series' samples by index, oldest first, so that a dense one need not be expanded. */
export interface Timeline {
  /** How many samples are at or before this time. */
  countUpTo(time: number): number;
  timeAt(index: number): number;
  /** Undefined where nothing was written. */
  valueAt(index: number): unknown;
  isConstant: boolean;
  /** The time that one sample of a DELTA metric covers. */
  stepMs: number;
}

/** In epoch milliseconds. It includes its end and not its start. */
export interface Interval {
  start: number;
  end: number;
}

/** The points must be oldest first. */
export function listedTimeline(points: readonly Point[], stepMs = 60_000): Timeline {
  const at = (index: number): Point => points[index] as Point;
  return {
    countUpTo(time) {
      let [low, high] = [0, points.length];
      while (low < high) {
        const middle = (low + high) >>> 1;
        if (at(middle).time <= time) low = middle + 1;
        else high = middle;
      }
      return low;
    },
    timeAt: (index) => at(index).time,
    valueAt: (index) => at(index).value,
    isConstant: false,
    stepMs,
  };
}

function generatedTimeline(points: GeneratedPoints, epoch: number, visibleUntil: number): Timeline {
  const { everySeconds, fromAgeSeconds, toAgeSeconds = -Infinity, value, valueAt } = points;
  if (!(everySeconds > 0)) throw new Error(`everySeconds must be above 0, not ${everySeconds}`);
  const stepMs = everySeconds * 1000;
  const first = epoch - fromAgeSeconds * 1000;
  const last = Math.min(visibleUntil, epoch - toAgeSeconds * 1000);
  return {
    countUpTo: (time) => Math.max(0, Math.floor((Math.min(time, last) - first) / stepMs) + 1),
    timeAt: (index) => first + index * stepMs,
    valueAt: valueAt ? (index) => valueAt(fromAgeSeconds - index * everySeconds) : () => value,
    isConstant: !valueAt,
    stepMs,
  };
}

/** `epoch` is the time that ages count back from. Only generated points wait to become visible. */
export function builtinTimeline(
  points: BuiltinSeries['points'],
  epoch: number,
  visibleUntil: number,
): Timeline {
  if ('everySeconds' in points) return generatedTimeline(points, epoch, visibleUntil);
  const dated = points.map(({ ageSeconds, value }) => ({ time: epoch - ageSeconds * 1000, value }));
  return listedTimeline(dated.sort((a, b) => a.time - b.time));
}

/** Newest first, and at most `limit`. */
export function pointsIn(timeline: Timeline, { start, end }: Interval, limit: number): Point[] {
  const points: Point[] = [];
  const oldest = timeline.countUpTo(start);
  for (let index = timeline.countUpTo(end) - 1; index >= oldest && points.length < limit; index--) {
    const value = timeline.valueAt(index);
    if (value !== undefined) points.push({ time: timeline.timeAt(index), value });
  }
  return points;
}
