import { invalidArgument } from '../api-error.js';
import { targetOf } from '../estate.js';
import type { Effect } from '../faults.js';
import type { Call } from '../gateway.js';
import type { Settings } from '../options.js';
import type { GrpcApi } from '../transport/grpc.js';
import { type IndexedError, partialFailure } from './partial-failure.js';
import { requireProjectName } from './project-name.js';
import { firstViolation } from './rules.js';
import { fromMessage, type SentSeries, type SeriesMessage, seriesKey } from './series.js';
import { DUPLICATE, invalid, NAMED_SERIES_ERRORS, type SeriesError } from './series-errors.js';
import type { MetricStore } from './store.js';

const MAX_SERIES = 200;

interface CreateRequest {
  name?: string;
  timeSeries?: SeriesMessage[];
}

export function writeApi(settings: Settings, store: MetricStore): GrpcApi {
  function checkWholeRequest(name: string, batch: SentSeries[]): void {
    requireProjectName(name);
    if (batch.length === 0) throw invalidArgument('Request was missing field timeSeries.');
    if (batch.length > MAX_SERIES) {
      throw invalidArgument(
        `Field timeSeries had an invalid value: A maximum of ${MAX_SERIES} TimeSeries can be written in a single request.`,
      );
    }
    for (const { project, resource } of batch) {
      const { project_id: claimed = project } = resource.labels;
      if (claimed === project || targetOf(settings.estate, `projects/${claimed}`) === project) {
        continue;
      }
      throw invalidArgument(
        `Field resource.labels.project_id had an invalid value of "${claimed}": if present, must be the project number or ID in the request name (${name}).`,
      );
    }
  }

  /** Another writer creates each new descriptor first, so the same write succeeds next time. */
  function loseDescriptorRace(batch: SentSeries[]): Effect['seriesErrors'] {
    const isNew = batch.map(({ project, type }) => !store.descriptorsOf(project).has(type));
    for (const series of batch) store.describe(series.project, series);
    return isNew.map((lost) => (lost ? 'descriptor-race' : undefined));
  }

  function writeOne(series: SentSeries, seen: Set<string>): SeriesError | undefined {
    const key = seriesKey(series);
    if (seen.has(key)) return DUPLICATE;
    seen.add(key);

    const { time, value } = series.points[0] ?? {};
    if (series.points.length !== 1 || time === undefined || value === undefined) {
      return invalid('Each TimeSeries must have exactly one point, with an end time and a value.');
    }
    const point = { time, value };
    const error = firstViolation({ series, key, point, store, settings });
    if (!error) store.append(series, key, point);
    return error;
  }

  function writeAll(batch: SentSeries[], { behaviour, seriesErrors }: Effect): void {
    const injected = behaviour === 'descriptor-race' ? loseDescriptorRace(batch) : seriesErrors;
    const seen = new Set<string>();
    const [first, ...others] = batch.flatMap((series, index): IndexedError[] => {
      const name = injected?.[index];
      const error = name ? NAMED_SERIES_ERRORS[name] : writeOne(series, seen);
      return error ? [{ ...error, index, series }] : [];
    });
    // A lost reply hides a partial failure just as it hides a success.
    if (!first || behaviour === 'reply-lost') return;
    throw partialFailure([first, ...others], batch.length, settings);
  }

  function createTimeSeries({ name = '', timeSeries = [] }: CreateRequest): Call<object> {
    const target = targetOf(settings.estate, name);
    const series = timeSeries.map((message) => fromMessage(target, message));
    return {
      method: 'monitoring.timeSeries.create',
      target,
      series,
      answer(effect) {
        checkWholeRequest(name, series);
        writeAll(series, effect);
        return {};
      },
    };
  }

  return { 'google.monitoring.v3.MetricService/CreateTimeSeries': createTimeSeries };
}
