import type { TimeSeriesRequest } from '../../../google/apis.js';
import { groupBy } from '../../../quota/group.js';
import type { QuotaKey } from '../../../quota/identity.js';
import { ALL } from '../../../quota/location.js';

export type Where = NonNullable<TimeSeriesRequest['where']>;

const SERVICE = 'resource.labels.service';
const LOCATION = 'resource.labels.location';
const METRIC = 'metric.labels.quota_metric';

/** Monitoring takes 100 values in a list, and 2,048 characters in a filter that has two lists. */
const MAX_VALUES = 100;
const MAX_CHARACTERS = { metrics: 1400, locations: 350 };
/** Beyond this, most of a project's series are wanted anyway, and one request is quicker. */
const MAX_FILTERS = 40;

/** Matches the consumer quotas of these services. */
export function serviceFilter(services: readonly string[]): Where {
  const [first, ...more] = chunks(services, MAX_CHARACTERS.metrics);
  return services.includes(ALL) || !first || more.length > 0 ? {} : { [SERVICE]: first };
}

/**
 * Filters that match just these consumer quotas, in few requests. Monitoring bills each series that
 * it returns, and has a limit series for hundreds of unused quotas, each in every region.
 */
export function exactFilters(keys: readonly QuotaKey[]): Where[] {
  const distinct = (values: string[]): string[] => [...new Set(values)].sort();
  const byLocation = [...groupBy(keys, ({ location }) => location)].map(([location, here]) => ({
    location,
    metrics: distinct(here.map(({ metric }) => metric)),
  }));
  // Regions that use the same quotas share a request.
  const filters = [...groupBy(byLocation, ({ metrics }) => metrics.join()).values()].flatMap(
    (same) =>
      chunks(
        same.map(({ location }) => location),
        MAX_CHARACTERS.locations,
      ).flatMap((locations) =>
        chunks(same[0].metrics, MAX_CHARACTERS.metrics).map((metrics) => ({
          [METRIC]: metrics,
          [LOCATION]: locations,
        })),
      ),
  );
  return filters.length > MAX_FILTERS
    ? [serviceFilter(distinct(keys.map(({ service }) => service)))]
    : filters;
}

function chunks(values: readonly string[], maxCharacters: number): string[][] {
  const all: string[][] = [];
  let characters = Infinity;
  for (const value of values) {
    // Two quotes and a comma.
    characters += value.length + 3;
    if (characters > maxCharacters || all.at(-1)?.length === MAX_VALUES) {
      all.push([]);
      characters = value.length + 3;
    }
    all.at(-1)?.push(value);
  }
  return all;
}
