import type { GateLimits } from '../run/limiter.js';

export const WRITES_AT_ONCE = 32;
/** Google's default quota is 30,000 for a project; the rest is left to other writers. */
const DEFAULT_WRITES_PER_MINUTE = 28_000;

export type Api = 'compute' | 'resourceManager' | 'metricWrites' | 'metricReads' | 'pubsub';

/** How hard one instance may press each API. */
export function apiLimits(writesPerMinute = DEFAULT_WRITES_PER_MINUTE): Record<Api, GateLimits> {
  // A window of a whole minute could hold a run's last writes back until after its deadline.
  const writeRate = { calls: Math.floor(writesPerMinute / 6), perMs: 10_000 };
  return {
    compute: { concurrency: 64 },
    resourceManager: { concurrency: 10, rate: { calls: 10, perMs: 1000 } },
    metricWrites: { concurrency: WRITES_AT_ONCE, rate: writeRate },
    metricReads: { concurrency: 64 },
    pubsub: { concurrency: 8 },
  };
}

interface OperationFacts {
  readonly api: Api;
  readonly service: string;
  readonly permission: string;
  /** A predefined role that holds the permission. */
  readonly role: string;
}

const compute = {
  api: 'compute',
  service: 'compute.googleapis.com',
  role: 'roles/compute.viewer',
} as const;
const resourceManager = {
  api: 'resourceManager',
  service: 'cloudresourcemanager.googleapis.com',
  role: 'roles/browser',
} as const;
const metricReads = {
  api: 'metricReads',
  service: 'monitoring.googleapis.com',
  role: 'roles/monitoring.viewer',
} as const;

/** Every call that the product makes, by the name it has in logs and summaries. */
export const OPERATIONS = {
  'compute.projects.get': { ...compute, permission: 'compute.projects.get' },
  'compute.regions.list': { ...compute, permission: 'compute.regions.list' },
  'resourcemanager.projects.list': {
    ...resourceManager,
    permission: 'resourcemanager.projects.list',
  },
  'resourcemanager.projects.get': {
    ...resourceManager,
    permission: 'resourcemanager.projects.get',
  },
  'resourcemanager.folders.list': {
    ...resourceManager,
    permission: 'resourcemanager.folders.list',
  },
  'resourcemanager.projects.testIamPermissions': {
    ...resourceManager,
    permission: 'resourcemanager.projects.get',
  },
  'monitoring.metricDescriptors.delete': {
    ...metricReads,
    role: 'roles/monitoring.editor',
    permission: 'monitoring.metricDescriptors.delete',
  },
  'monitoring.timeSeries.list': { ...metricReads, permission: 'monitoring.timeSeries.list' },
  'monitoring.metricDescriptors.list': {
    ...metricReads,
    permission: 'monitoring.metricDescriptors.list',
  },
  'monitoring.timeSeries.create': {
    api: 'metricWrites',
    service: 'monitoring.googleapis.com',
    role: 'roles/monitoring.metricWriter',
    permission: 'monitoring.timeSeries.create',
  },
  'pubsub.publish': {
    api: 'pubsub',
    service: 'pubsub.googleapis.com',
    role: 'roles/pubsub.publisher',
    permission: 'pubsub.topics.publish',
  },
} as const satisfies Record<string, OperationFacts>;

export type Operation = keyof typeof OPERATIONS;
