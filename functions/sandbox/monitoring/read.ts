import { status } from '@grpc/grpc-js';
import { apiError, invalidArgument } from '../api-error.js';
import { findProject, hasParent, projectIdOf, targetOf } from '../estate.js';
import type { Call } from '../gateway.js';
import { forbidden } from '../google-errors.js';
import type { Settings } from '../options.js';
import { type PageRequest, pageOf } from '../paging.js';
import type { GrpcApi } from '../transport/grpc.js';
import { type Timestamp, toMillis, toTimestamp } from '../transport/protos.js';
import { accepts, type Clause, parseFilter, selected } from './filter.js';
import { scopeOf } from './scope.js';
import { type Point, type Series, type SeriesMessage, VALUE_FIELDS } from './series.js';
import type { MetricStore } from './store.js';

const MAX_PAGE_SIZE = 100_000;
const INCOMPLETE = { code: status.UNAVAILABLE, message: 'Some data could not be read in time.' };

interface ListRequest extends PageRequest {
  name?: string;
  filter?: string;
  interval?: { startTime?: Timestamp; endTime?: Timestamp };
  aggregation?: object;
  view?: string;
}

/** The unit that a page counts. It has no point in the HEADERS view. */
interface Row {
  series: Series;
  point?: Point;
}

export function readApi(settings: Settings, store: MetricStore): GrpcApi {
  const exists = (target: string): boolean =>
    Boolean(findProject(settings.estate, target)) ||
    hasParent(settings.estate, target) ||
    store.descriptorsOf(target).size > 0;

  function matchingSeries(target: string, filter: string): Series[] {
    const clauses = parseFilter(filter).map((clause) =>
      clause.selector === 'project'
        ? { ...clause, values: clause.values.map((value) => projectIdOf(settings.estate, value)) }
        : clause,
    );
    const type = onlyMetricType(clauses);
    const scope = scopeOf(settings.estate, store, target);
    if (!scope.descriptors.has(type)) {
      throw apiError(
        'NOT_FOUND',
        `Cannot find metric(s) that match type = "${type}". If a metric was created recently, it could take up to 10 minutes to become available. Please try again soon.`,
      );
    }
    return scope.series.filter((series) =>
      clauses.every((clause) => accepts(clause, selected(series, clause.selector))),
    );
  }

  const listTimeSeries = (request: ListRequest): Call<object> => ({
    method: 'monitoring.timeSeries.list',
    target: targetOf(settings.estate, request.name ?? ''),
    filter: request.filter,
    answer({ behaviour }) {
      if (!exists(this.target)) throw forbidden(this);
      if (request.aggregation) throw invalidArgument('The sandbox does not aggregate.');
      const rows = rowsOf(matchingSeries(this.target, request.filter ?? ''), request);
      const page = pageOf(rows, request, Math.min(settings.pageSize, MAX_PAGE_SIZE));
      return {
        timeSeries: toMessages(page.items),
        nextPageToken: page.nextPageToken,
        executionErrors: behaviour === 'execution-errors' ? [INCOMPLETE] : [],
      };
    },
  });

  return { 'google.monitoring.v3.MetricService/ListTimeSeries': listTimeSeries };
}

function onlyMetricType(clauses: Clause[]): string {
  const onType = clauses.filter(({ selector }) => selector === 'metric.type');
  const [type, ...others] = onType.flatMap(({ values }) => values);
  if (type === undefined || others.length > 0 || onType[0]?.isPrefix) {
    throw invalidArgument('Field filter had an invalid value: it must name one metric type.');
  }
  return type;
}

function rowsOf(all: Series[], { interval, view }: ListRequest): Row[] {
  if (!interval?.endTime) throw invalidArgument('Request was missing field interval.endTime.');
  const end = toMillis(interval.endTime);
  const start = toMillis(interval.startTime ?? interval.endTime);
  if (start > end) throw invalidArgument('The start time must not be after the end time.');

  return all.flatMap((series): Row[] => {
    const points = series.points.filter(({ time }) => time === end || (time > start && time < end));
    if (view === 'HEADERS') return points.length > 0 ? [{ series }] : [];
    return points.sort((a, b) => b.time - a.time).map((point) => ({ series, point }));
  });
}

function toMessages(rows: Row[]): SeriesMessage[] {
  const messages = new Map<Series, SeriesMessage>();
  for (const { series, point } of rows) {
    const { type, labels, resource, metricKind, valueType } = series;
    const header = { metric: { type, labels }, resource, metricKind, valueType };
    const message: SeriesMessage = messages.get(series) ?? { ...header, points: [] };
    messages.set(series, message);
    if (!point) continue;
    const time = toTimestamp(point.time);
    message.points?.push({
      interval: { startTime: time, endTime: time },
      value: { [VALUE_FIELDS[valueType]]: point.value },
    });
  }
  return [...messages.values()];
}
