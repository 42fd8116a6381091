import { status } from '@grpc/grpc-js';
import { type ApiError, apiError, detail } from '../api-error.js';
import type { Labels } from '../api-shapes.js';
import { type Group, groupBy } from '../group-by.js';
import type { Settings } from '../options.js';
import type { SentSeries } from './series.js';
import type { SeriesError } from './series-errors.js';

/** An oversized label, quoted in full, would not fit into a gRPC trailer. */
const MAX_EXAMPLE_LENGTH = 600;

export interface IndexedError extends SeriesError {
  index: number;
  series: SentSeries;
}

type Errors = Group<IndexedError>;

/** The error for a request of which some series, or all, were refused one by one. */
export function partialFailure(errors: Errors, total: number, settings: Settings): ApiError {
  const named = errors.slice(0, settings.maxNamedFailures);
  const groups = groupsOf(named, 'reason').map((group) => wording(group, settings.errorWording));
  const cut = named.length < errors.length ? ' ...' : '';
  const summary = detail('google.monitoring.v3.CreateTimeSeriesSummary', {
    totalPointCount: total,
    successPointCount: total - errors.length || undefined,
    errors: groupsOf(errors, 'code').map((group) => ({
      status: { code: status[group[0].code] },
      pointCount: group.length,
    })),
  });
  const message = `One or more TimeSeries could not be written: ${groups.join('; ')}${cut}`;
  return apiError(errors[0].code, message, { details: [summary] });
}

function groupsOf(errors: IndexedError[], field: 'reason' | 'code'): Errors[] {
  return [...groupBy(errors, (error) => error[field]).values()];
}

function wording(group: Errors, style: Settings['errorWording']): string {
  const [{ series, reason, text = reason }] = group;
  const indexes = `timeSeries[${ranges(group.map(({ index }) => index))}]`;
  if (style === 'no-indexes') return text;
  if (style === 'indexes-last') return `${text}: ${indexes}`;
  return `${indexes} (${group.length > 1 ? 'example ' : ''}${describe(series)}): ${text}`;
}

/** `0,1,4-9`: only three or more in a row make a range. */
function ranges(indexes: number[]): string {
  const runs: number[][] = [];
  for (const index of indexes) {
    const run = runs.at(-1);
    if (run?.at(-1) === index - 1) run.push(index);
    else runs.push([index]);
  }
  return runs.map((run) => (run.length > 2 ? `${run[0]}-${run.at(-1)}` : run.join())).join();
}

function describe({ type, labels, resource }: SentSeries): string {
  const braces = (pairs: Labels): string =>
    `{${Object.entries(pairs)
      .map(([key, value]) => `"${key}": "${value}"`)
      .join(', ')}}`;
  const text = `metric.type="${type}", metric.labels=${braces(labels)}, resource.type="${resource.type}", resource.labels=${braces(resource.labels)}`;
  return text.slice(0, MAX_EXAMPLE_LENGTH);
}
