import type { Labels } from '../api-shapes.js';
import { type Group, groupBy } from '../group-by.js';
import type { Stage } from './aggregation-request.js';
import { align, type Numeric, toNumeric } from './aligners.js';
import { type Field, fieldValue } from './filter.js';
import type { ReadableSeries } from './scope.js';
import type { Point, Series } from './series.js';
import { type Interval, listedTimeline } from './timeline.js';

export function aggregate(
  input: ReadableSeries[],
  stage: Stage,
  interval: Interval,
): ReadableSeries[] {
  const { aligner, periodMs, metricKind, valueType, reducer, groupBy: fields } = stage;
  let series = input
    .map(({ project, type, labels, resource, timeline }): Series => {
      const points = align(timeline(), aligner, periodMs, interval);
      return { project, type, labels, resource, metricKind, valueType, points };
    })
    .filter(({ points }) => points.length > 0);
  if (reducer) {
    const keyOf = (one: Series): string =>
      JSON.stringify([one.resource.type, ...fields.map((field) => fieldValue(one, field))]);
    series = [...groupBy(series, keyOf).values()].map((group) => ({
      ...withOnly(fields, group[0]),
      points: reduce(group, reducer),
    }));
  }
  return series.map((one) => ({ ...one, timeline: () => listedTimeline(one.points, periodMs) }));
}

/** Labels that were not grouped by vanish, the project's too. */
function withOnly(fields: Field[], series: Series): Series {
  const kept = (subject: string, labels: Labels): Labels =>
    Object.fromEntries(
      Object.entries(labels).filter(([key]) =>
        fields.some((field) => field.subject === subject && field.label === key),
      ),
    );
  const { type, labels } = series.resource;
  const resource = { type, labels: kept('resource', labels) };
  return { ...series, labels: kept('metric', series.labels), resource };
}

function reduce(group: Group<Series>, reducer: (a: Numeric, b: Numeric) => Numeric): Point[] {
  return group
    .map(({ points }) => points)
    .reduce((left, right) => {
      const merged: Point[] = [];
      let index = 0;
      for (const point of right) {
        let other = left[index];
        for (; other && other.time < point.time; other = left[++index]) merged.push(other);
        if (other?.time !== point.time) {
          merged.push(point);
          continue;
        }
        const value = reducer(toNumeric(other.value), toNumeric(point.value));
        merged.push({ time: point.time, value });
        index++;
      }
      return merged.concat(left.slice(index));
    });
}
