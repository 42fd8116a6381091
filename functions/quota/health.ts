import { doubleSeries, int64Series, metricRoot, type Series } from './series.js';

export interface HealthOptions {
  readonly metric_prefix: string;
  readonly schedule_name: string;
}

/** What only the run that did the discovery knows; a shard has none of it. */
export interface ScheduleHealth {
  /** Root => whether every listing at or below it succeeded. */
  readonly roots: ReadonlyMap<string, boolean>;
  /** Shards' projects included. */
  readonly projects: number;
  readonly seconds: number;
}

export function* healthSeries(
  projectsUp: ReadonlyMap<string, boolean>,
  whole: ScheduleHealth | undefined,
  { metric_prefix, schedule_name: schedule }: HealthOptions,
): Generator<Series> {
  const monitor = `${metricRoot(metric_prefix)}monitor`;
  for (const [project, up] of projectsUp) {
    yield int64Series(`${monitor}/project_up`, { project, schedule }, Number(up));
  }
  if (!whole) return;
  for (const [root, up] of whole.roots) {
    yield int64Series(`${monitor}/discovery_up`, { root, schedule }, Number(up));
  }
  yield int64Series(`${monitor}/projects`, { schedule }, whole.projects);
  yield doubleSeries(`${monitor}/duration_seconds`, { schedule }, whole.seconds);
}
