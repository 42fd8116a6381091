import type { Code } from '../api-error.js';
import type { SeriesErrorName } from '../faults.js';

/** Why one series of a request was not written. */
export interface SeriesError {
  code: Code;
  /** Series with the same reason are reported together. */
  reason: string;
  /** The reason with this series' particulars, where Google gives them. */
  text?: string;
}

export const invalid = (reason: string, text?: string): SeriesError => ({
  code: 'INVALID_ARGUMENT',
  reason,
  text,
});

export const invalidField = (
  field: string,
  value: unknown,
  reason: string,
  more = '',
): SeriesError =>
  invalid(reason, `Field ${field} had an invalid value of "${value}": ${reason}${more}`);

export const DUPLICATE = invalid(
  'Duplicate TimeSeries encountered. Only one point can be written per TimeSeries per request.',
);

export const OUT_OF_ORDER = invalid(
  'write for resource failed: Points must be written in order. One or more of the points specified had an older end time than the most recent point.',
);

export function tooFrequent(type: string, latest: number, time: number): SeriesError {
  const stamp = (millis: number): string =>
    new Date(millis).toISOString().replaceAll('-', '/').replace('T', '-').replace('Z', '');
  const reason =
    'write for resource failed: One or more points were written more frequently than the maximum sampling period configured for the metric.';
  const text = `${reason} {Metric: ${type}, Timestamps: {Youngest Existing: '${stamp(latest)}', New: '${stamp(time)}'}}`;
  return { code: 'FAILED_PRECONDITION', reason, text };
}

export const TOO_MANY_DESCRIPTORS: SeriesError = {
  code: 'RESOURCE_EXHAUSTED',
  reason: 'Your metric descriptor quota has been exhausted.',
};

/** The errors that a fault can inject. */
export const NAMED_SERIES_ERRORS: Record<SeriesErrorName, SeriesError> = {
  internal: {
    code: 'INTERNAL',
    reason:
      'Internal error encountered. Please retry after a few seconds. If internal errors persist, contact support.',
  },
  'active-series-limit': {
    code: 'RESOURCE_EXHAUSTED',
    reason: 'Monitored resource has too many time series (custom metrics).',
  },
  'descriptor-race': {
    code: 'ABORTED',
    reason:
      'Errors during metric descriptor creation: Too many concurrent edits to the project configuration. Please try again.',
  },
  invalid: invalid('The series has an invalid value.'),
};
