import { ConfigError } from '../config/error.js';
import type { Config } from '../config/schema.js';
import { durationMs } from '../config/values.js';
import type { QuotaFilter } from '../quota/filter.js';
import type { LabelFilter } from '../quota/labels.js';
import type { Source } from './source.js';

/** Which projects to read. */
export interface ProjectQuery {
  readonly roots: readonly string[];
  /** Asked for by name, so that having nothing to read is a failure. */
  readonly named: readonly string[];
  /** Outside the roots perhaps, but filtered and excused like a discovered project. */
  readonly defaultProject?: string;
  readonly excludeProjects: readonly string[];
  readonly excludeFolders: readonly string[];
  readonly labels: LabelFilter;
  readonly excludeLabels: LabelFilter;
  /** Without it, no owner is looked up. */
  readonly ownerLabel?: string;
}

/** Which quotas to read in each project. */
export interface QuotaQuery extends QuotaFilter {
  /** Those that may be asked; each decides from the query whether it is wanted. */
  readonly sources: readonly Source[];
  readonly regions: readonly string[];
  readonly services: readonly string[];
  readonly rates: boolean;
  readonly exceeded: boolean;
  /** How far back from `time` a rate's peak and refusals are sought. */
  readonly lookbackMs: number;
  /** Default: now. */
  readonly time?: number;
  /** Also reads the daily peaks of the allocations, whatever `minRatio` and `skipUnused` are. */
  readonly history?: boolean;
  /**
   * Selectors of built-in quotas that are wanted even if they were never used, and so have no
   * usage series. They get usage 0, but only in a project whose usages were all read.
   */
  readonly neverUsed?: readonly string[];
  /** Reads no usage at all. */
  readonly onlyRefusals?: boolean;
  /** Each source makes its calls even if there is nothing to ask, to show whether it can. */
  readonly isTrial?: boolean;
}

export interface Query {
  readonly projects: ProjectQuery;
  readonly quotas: QuotaQuery;
}

/** `config.monitoring_project` must have the host project filled in, if there is one. */
export function queryOf(config: Config, sources: readonly Source[]): Query {
  return { projects: projectQueryOf(config), quotas: quotaQueryOf(config, sources) };
}

export function filtersByLabel({ labels, excludeLabels }: ProjectQuery): boolean {
  return Object.keys({ ...labels, ...excludeLabels }).length > 0;
}

export function requireMonitoringProject({ monitoring_project }: Config): string {
  if (monitoring_project) return monitoring_project;
  throw new ConfigError(
    'No project is set: name one (monitoring_project), or set GOOGLE_CLOUD_PROJECT.',
  );
}

function projectQueryOf(config: Config): ProjectQuery {
  const hasRoot = config.discovery_root.length > 0;
  return {
    roots: config.discovery_root,
    named: config.projects ?? (hasRoot ? [] : [requireMonitoringProject(config)]),
    defaultProject: hasRoot && !config.projects ? config.monitoring_project : undefined,
    excludeProjects: config.exclude_projects,
    excludeFolders: config.exclude_folders,
    labels: config.project_labels,
    excludeLabels: config.exclude_project_labels,
    ownerLabel: config.owner_label,
  };
}

export function quotaQueryOf(config: Config, sources: readonly Source[]): QuotaQuery {
  return {
    sources,
    regions: config.regions,
    services: config.services,
    rates: config.rates,
    exceeded: config.exceeded,
    lookbackMs: durationMs(config.lookback),
    include: config.include,
    exclude: config.exclude,
    skipUnused: config.skip_unused,
    minRatio: config.min_ratio,
  };
}
