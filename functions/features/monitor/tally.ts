import type { Target } from '../../inventory/discovery/targets.js';
import type { ProjectResult } from '../../inventory/project-reader.js';
import { isUnjudged } from '../../quota/quota.js';
import type { Run } from '../../run/run.js';
import type { BatchWriter } from './batch-writer.js';

/** `redeliver`: nothing was stored, because of a transient error. */
export type Outcome = 'complete' | 'incomplete' | 'redeliver';

type Status = ProjectResult['status'];

/** What a run has read and stored so far. */
export class Tally {
  /** The projects that this run answers for. */
  readonly projects = new Map<string, { target: Target; status: Status }>();
  quotas = 0;
  unknownLimits = 0;

  constructor(
    private readonly run: Run,
    private readonly isDryRun: boolean,
    readonly quotaWriter: BatchWriter,
    /** There can be two, since a run that asks for redelivery backdates its health. */
    readonly healthWriters: BatchWriter[] = [],
  ) {}

  add({ target, status, quotas }: ProjectResult): void {
    this.projects.set(target.id, { target, status });
    this.quotas += quotas.length;
    this.unknownLimits += quotas.filter(isUnjudged).length;
  }

  isUp(id: string): boolean {
    const { target, status } = this.projects.get(id) ?? {};
    if (status === 'incomplete' || this.quotaWriter.projectsWithLostPoints.has(id)) return false;
    // Its alerts would reach no owner.
    return !(target?.ownerUnknown && status === 'read');
  }

  /** A project that was read and had nothing to write is a job done, like a stored point. */
  get achievedNothing(): boolean {
    const { saved, points } = this.quotaWriter;
    if (saved > 0) return false;
    return points.lost > 0 || ![...this.projects.values()].some(({ status }) => status === 'read');
  }

  get outcome(): Outcome {
    // A shard that could not be published was read here, or has failures of its own.
    const failures = this.run.failures.groups.filter(({ first }) => first.step !== 'publish');
    if (failures.length === 0) return 'complete';
    const writers = [this.quotaWriter, ...this.healthWriters];
    const storedNothing =
      this.healthWriters.length > 0 && writers.every(({ saved }) => saved === 0);
    const isTransient = !this.isDryRun && failures.some(({ first }) => first.error.isRetryable);
    return isTransient && (storedNothing || this.achievedNothing) ? 'redeliver' : 'incomplete';
  }
}
