import type { ProjectResult } from '../../inventory/project-reader.js';
import type { Discovery } from '../../inventory/targets.js';
import type { Run } from '../../run/run.js';
import type { BatchWriter } from './batch-writer.js';
import type { Job } from './job.js';

/** Where a run stands once its quotas are read and flushed. */
export interface Tally {
  /** Undefined for a shard. */
  readonly discovery: Discovery | undefined;
  readonly shards: number;
  /** Of the projects read here. */
  readonly statuses: ReadonlyMap<string, ProjectResult['status']>;
  readonly quotas: number;
  readonly seriesRead: number;
  readonly writer: BatchWriter;
  /** The phases overlap, so each counts in seconds from the start of the run. */
  readonly endedAt: Readonly<Record<'discovery' | 'reading' | 'writing', number>>;
}

/** `redeliver`: nothing was stored, because of a transient error. */
export type Outcome = 'complete' | 'incomplete' | 'redeliver';

export function projectsUp({ statuses, writer }: Tally): Map<string, boolean> {
  return new Map(
    [...statuses].map(([id, status]) => [
      id,
      status !== 'incomplete' && !writer.projectsWithLostPoints.has(id),
    ]),
  );
}

/** A project that was read and had nothing to write is a job done, like a stored point. */
export function achievedNothing({ statuses, writer }: Tally): boolean {
  if (writer.saved > 0) return false;
  return writer.points.lost > 0 || ![...statuses.values()].includes('read');
}

/** Without `healthWriter`, the outcome as it stands before health is written. */
export function outcomeOf(
  run: Run,
  { config }: Job,
  tally: Tally,
  healthWriter?: BatchWriter,
): Outcome {
  // A shard that could not be published was read here, so nothing is missing.
  const failures = run.failures.groups.filter(({ first }) => first.step !== 'publish');
  if (failures.length === 0) return 'complete';
  const storedNothing = tally.writer.saved === 0 && healthWriter?.saved === 0;
  const isTransient = !config.dry_run && failures.some(({ first }) => first.error.isRetryable);
  return isTransient && (storedNothing || achievedNothing(tally)) ? 'redeliver' : 'incomplete';
}
