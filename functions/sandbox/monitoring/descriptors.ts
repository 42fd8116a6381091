import { apiError } from '../api-error.js';
import type { MetricDescriptor } from '../api-shapes.js';
import { targetOf } from '../estate.js';
import type { Call } from '../gateway.js';
import type { Settings } from '../options.js';
import { type PageRequest, pageOf } from '../paging.js';
import type { GrpcApi } from '../transport/grpc.js';
import { toDuration } from '../transport/protos.js';
import { invalidFilter, isMetricType, parseFilter } from './filter.js';
import { requireProjectName } from './project-name.js';
import { Scope } from './scope.js';
import type { MetricStore } from './store.js';
import { pointsIn } from './timeline.js';

const SERVICE = 'google.monitoring.v3.MetricService';
const MAX_PAGE_SIZE = 10_000;
const RECENT_MS = 25 * 3_600_000;

interface ListRequest extends PageRequest {
  name?: string;
  filter?: string;
  activeOnly?: boolean;
}

export function descriptorsApi(settings: Settings, store: MetricStore): GrpcApi {
  function matching(target: string, { filter = '', activeOnly }: ListRequest): MetricDescriptor[] {
    const clauses = parseFilter(filter, settings.estate);
    if (!clauses.every(isMetricType)) {
      throw invalidFilter('the sandbox filters descriptors by metric.type only.');
    }
    const scope = new Scope(settings, store, target);
    return [...scope.types()]
      .filter((type) => clauses.every((clause) => clause.accepts(type)))
      .flatMap((type) => scope.descriptor(type) ?? [])
      .flatMap((descriptor) => (activeOnly ? ifActive(descriptor, scope) : descriptor))
      .sort((a, b) => (a.type < b.type ? -1 : 1));
  }

  /** An active descriptor names only the resource types that have recent data. */
  function ifActive(descriptor: MetricDescriptor, scope: Scope): MetricDescriptor[] {
    const recently = { start: settings.now() - RECENT_MS, end: Infinity };
    const active = new Set<string>();
    for (const { resource, timeline } of scope.series(descriptor)) {
      if (active.has(resource.type)) continue;
      if (pointsIn(timeline(), recently, 1).length > 0) active.add(resource.type);
    }
    return active.size > 0 ? [{ ...descriptor, monitoredResourceTypes: [...active] }] : [];
  }

  const list = (request: ListRequest): Call<object> => ({
    method: 'monitoring.metricDescriptors.list',
    target: targetOf(settings.estate, request.name ?? ''),
    filter: request.filter,
    answer() {
      requireProjectName(request.name ?? '');
      const maxSize = Math.min(settings.pageSize, MAX_PAGE_SIZE);
      const { items, nextPageToken } = pageOf(matching(this.target, request), request, maxSize);
      return { metricDescriptors: items.map((one) => toMessage(this.target, one)), nextPageToken };
    },
  });

  function remove({ name = '' }: { name?: string }): Call<object> {
    const [parent = '', type = ''] = name.split('/metricDescriptors/');
    return {
      method: 'monitoring.metricDescriptors.delete',
      target: targetOf(settings.estate, parent),
      answer() {
        requireProjectName(parent);
        if (store.deleteDescriptor(this.target, type)) return {};
        throw apiError('NOT_FOUND', `Could not find a user-defined descriptor for '${type}'.`);
      },
    };
  }

  return {
    [`${SERVICE}/ListMetricDescriptors`]: list,
    [`${SERVICE}/DeleteMetricDescriptor`]: remove,
  };
}

function toMessage(project: string, { metadata, ...fields }: MetricDescriptor): object {
  const { samplePeriod, ingestDelay } = metadata ?? {};
  return {
    ...fields,
    name: `projects/${project}/metricDescriptors/${fields.type}`,
    metadata: metadata && {
      ...metadata,
      samplePeriod: samplePeriod && toDuration(samplePeriod),
      ingestDelay: ingestDelay && toDuration(ingestDelay),
    },
  };
}
