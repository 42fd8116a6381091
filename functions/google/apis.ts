import type { Sample } from '../quota/builtin.js';
import type { LocationEntries } from '../quota/entries.js';
import type { Labels } from '../quota/filter.js';
import type { Series } from '../quota/series.js';
import type { Fault } from './error.js';

// What the product needs from Google, in its own terms; `adapters/` provides it. Each method is
// one request, is never retried by the adapter, and rejects with a `Fault`.

export interface CallOptions {
  /** Aborted when the caller no longer waits for the answer. */
  readonly signal: AbortSignal;
  readonly timeoutMs: number;
}

export interface PageOptions extends CallOptions {
  readonly pageToken: string | undefined;
}

export interface Page<T> {
  readonly items: readonly T[];
  readonly nextPageToken?: string;
}

export interface ProjectInfo {
  readonly id: string;
  readonly labels: Labels;
}

/** Lists only what is active. */
export interface ResourceManager {
  listProjects(parent: string, options: PageOptions): Promise<Page<ProjectInfo>>;
  listFolders(parent: string, options: PageOptions): Promise<Page<string>>;
  getProject(project: string, options: CallOptions): Promise<ProjectInfo>;
  /** Those of `permissions` that the caller has on the project. */
  testPermissions(project: string, permissions: string[], options: CallOptions): Promise<string[]>;
}

export interface Compute {
  getGlobalQuotas(project: string, options: CallOptions): Promise<LocationEntries>;
  /**
   * `digest` boils each region down before the reply is handed on. Thousands of entries that pass
   * through a long-lived promise survive into the old heap, which costs as much as parsing them.
   */
  listRegionalQuotas<T>(
    project: string,
    digest: (region: LocationEntries) => T,
    options: PageOptions,
  ): Promise<Page<T>>;
}

/** Monitoring's answer when it did not store all of a batch. */
export interface Refusal {
  /** How many points it stored all the same, if it said. */
  readonly storedCount: number | undefined;
  /** The series that it named. The list can be cut short. */
  readonly groups: readonly RefusedGroup[];
  /** The reply as a whole, for series that it did not name. */
  readonly overall: Verdict;
  /** It gives several reasons or is cut short, so `overall` may not hold for every series. */
  readonly mayBeMixed: boolean;
}

export interface RefusedGroup {
  readonly indexes: readonly number[];
  readonly verdict: Verdict;
}

/** `up-to-date`: the series has this point already, or a newer one. */
export type Verdict = 'up-to-date' | Fault;

export interface SampleQuery {
  readonly project: string;
  readonly type: string;
  readonly service?: string;
  readonly from: number;
  readonly to: number;
}

export interface SamplePage extends Page<Sample> {
  /** Set when Monitoring says that the data is not whole. */
  readonly warning?: string;
}

export interface TypeQuery {
  readonly project: string;
  readonly prefix: string;
  /** Only types with a point in about the last 25 hours. */
  readonly activeOnly?: boolean;
}

export interface Monitoring {
  write(
    project: string,
    batch: readonly Series[],
    time: number,
    options: CallOptions,
  ): Promise<Refusal | undefined>;
  /** Only gauges have samples; a metric type that does not exist has none. */
  listSamples(query: SampleQuery, options: PageOptions): Promise<SamplePage>;
  listMetricTypes(query: TypeQuery, options: PageOptions): Promise<Page<string>>;
  deleteMetricType(project: string, type: string, options: CallOptions): Promise<void>;
}

export interface PubSub {
  publish(topic: string, data: Uint8Array, options: CallOptions): Promise<void>;
}

export interface Cloud {
  readonly resourceManager: ResourceManager;
  readonly compute: Compute;
  readonly monitoring: Monitoring;
  readonly pubsub: PubSub;
  /** The service account's address, if the credentials are one's. Rejects when there are none. */
  identity(): Promise<string | undefined>;
  /** `GOOGLE_CLOUD_PROJECT`, else the credentials' project, if they have one. */
  hostProject(): Promise<string | undefined>;
  close(): Promise<void>;
}
