export { FAKE_SSH_KEY } from './apis/compute-resources.js';
export type { PublishedMessage } from './apis/pubsub.js';
export { allocationQuota, familyQuota, networkQuota, UNLIMITED_INT64 } from './builtin.js';
export type { BuiltinSeries, Estate, Folder, Project, RawQuota } from './estate.js';
export type {
  Fault,
  Injection,
  SeriesErrorName,
  SeriesErrorName as SeriesRefusal,
} from './faults.js';
export type { LoggedRequest, Method } from './gateway.js';
export { GLOBAL_LIMITS, REGIONAL_LIMITS, REGIONS, UNLIMITED } from './generate/catalog.js';
export { generateEstate, ORGANIZATION } from './generate/organization.js';
export type { SentSeries, StoredSeries } from './monitoring/series.js';
export type { SandboxOptions } from './options.js';
export type { RateLimits } from './rate-limits.js';
export { type Counts, type Sandbox, startSandbox } from './sandbox.js';
