// Quotas that have metric types of their own: `SERVICE/quota/NAME/{usage,limit,exceeded}`.

import type { Labels } from '../api-shapes.js';
import type { BuiltinSeries } from '../estate.js';
import {
  exceededCount,
  gauge,
  type Identity,
  type Level,
  MINUTE,
  requestsByMethod,
  type Timing,
  type Traffic,
} from './points.js';

/** A series is left out when its value is. Gauges have a point a minute, or one at `ageSeconds`. */
interface Reading extends Timing {
  usage?: Level;
  limit?: Level;
  limitName?: string;
  /** The minutes in which Google refused requests. */
  exceededMinutesAgo?: readonly number[];
}

type RateReading = Omit<Reading, 'usage'> & Traffic;

interface FamilyIdentity {
  service: string;
  /** What stands between `/quota/` and `/usage`. */
  quota: string;
  location: string;
  /** The resource type after the service's name. Default: `Location`. */
  resource?: string;
  resourceLabels?: Labels;
  labels?: Labels;
}

export const hyphenated = (quota: string): string => quota.toUpperCase().replaceAll('_', '-');

export const camelCased = (quota: string): string =>
  quota.replace(/.*\//, '').replace(/(?:^|[_-])(.)/g, (_, letter: string) => letter.toUpperCase());

function partOf(spec: FamilyIdentity & { limitName?: string }, part: string): Identity {
  const { service, quota, location, resource = 'Location', limitName = camelCased(quota) } = spec;
  return {
    type: `${service}/quota/${quota}/${part}`,
    resource: { type: `${service}/${resource}`, labels: { location, ...spec.resourceLabels } },
    labels: { limit_name: limitName, ...spec.labels },
  };
}

/** An allocation quota in any service's family. */
export const serviceQuota = (spec: FamilyIdentity & Reading): BuiltinSeries[] => [
  ...gauge(partOf(spec, 'usage'), spec.usage, spec, MINUTE),
  ...gauge(partOf(spec, 'limit'), spec.limit, spec, MINUTE),
  ...exceededCount(partOf(spec, 'exceeded'), spec.exceededMinutesAgo),
];

/** A rate quota in any service's family. Only its usage has the label `method`. */
export const serviceRate = (spec: FamilyIdentity & RateReading): BuiltinSeries[] => [
  ...requestsByMethod(partOf(spec, 'usage'), spec),
  ...serviceQuota({ ...spec, usage: undefined }),
];

/** A Compute quota for one VM or GPU family, by default `cpus_per_vm_family`. */
export function familyQuota(
  spec: Reading & { quota?: string; family: string; location: string },
): BuiltinSeries[] {
  const { quota = 'cpus_per_vm_family', family, location } = spec;
  const scope = /-[a-z]$/.test(location) ? 'zone' : 'region';
  const limitName = spec.limitName ?? `${hyphenated(quota)}-per-project-${scope}`;
  const labels = { [/[gt]pu_family$/.exec(quota)?.[0] ?? 'vm_family']: family };
  return serviceQuota({ ...spec, service: 'compute.googleapis.com', quota, limitName, labels });
}

/** A Compute quota for one VPC network, by default `instances_per_vpc_network`. */
export function networkQuota(spec: Reading & { quota?: string; network: string }): BuiltinSeries[] {
  const { quota = 'instances_per_vpc_network', network, limitName = hyphenated(quota) } = spec;
  return serviceQuota({
    ...spec,
    service: 'compute.googleapis.com',
    quota,
    limitName,
    location: 'global',
    resource: 'VpcNetwork',
    resourceLabels: { network_id: network },
  });
}

/** A GKE quota, by default `nodes_per_cluster`, or `nodes_per_node_pool` for a `nodePool`. */
export function clusterQuota(
  spec: Reading & { quota?: string; cluster: string; nodePool?: string; location: string },
): BuiltinSeries[] {
  const {
    cluster,
    nodePool,
    quota = nodePool ? 'nodes_per_node_pool' : 'nodes_per_cluster',
  } = spec;
  return serviceQuota({
    ...spec,
    service: 'container.googleapis.com',
    quota: `quota/${quota}`,
    resource: nodePool ? 'NodePool' : 'Cluster',
    resourceLabels: { cluster_name: cluster, ...(nodePool && { node_pool_name: nodePool }) },
  });
}

export const MODEL_REQUESTS = {
  quota: 'generate_content_requests_per_minute_per_project_per_base_model',
  limitName: 'GenerateContentRequestsPerMinutePerProjectPerRegionPerBaseModel',
};

/** A Vertex AI rate for one base model, by default its requests a minute. */
export function modelRate(
  spec: RateReading & { quota?: string; model: string; location: string },
): BuiltinSeries[] {
  const { quota = MODEL_REQUESTS.quota, methods = ['GenerateContent', 'StreamGenerateContent'] } =
    spec;
  return serviceRate({
    ...spec,
    service: 'aiplatform.googleapis.com',
    quota,
    limitName: spec.limitName ?? (spec.quota ? undefined : MODEL_REQUESTS.limitName),
    methods,
    labels: { base_model: spec.model },
  });
}
