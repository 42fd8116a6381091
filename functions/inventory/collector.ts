import pLimit from 'p-limit';
import type { Reason } from '../google/error.js';
import { OPERATIONS } from '../google/operations.js';
import { withoutTwins } from '../quota/builtin.js';
import { keepsQuota } from '../quota/filter.js';
import { type Quota, withoutDuplicates } from '../quota/quota.js';
import type { Run } from '../run/run.js';
import { SettingsCheck } from './settings-check.js';
import type { Gap, QuotaSource, Reading } from './source.js';
import { computeSource } from './sources/compute.js';
import { builtinSource } from './sources/monitoring.js';
import { type Discovery, discoverTargets, type Target } from './targets.js';

/** Bounds memory too: a project holds its slot until its quotas are handed on. */
const PROJECTS_AT_ONCE = 32;

export interface ProjectResult {
  readonly target: Target;
  /** `empty`: rightly nothing to read. `incomplete`: it has gaps, and perhaps quotas too. */
  readonly status: 'read' | 'empty' | 'incomplete';
  /** Filtered as the configuration says. */
  readonly quotas: readonly Quota[];
  readonly gaps: readonly Gap[];
}

/** Reading waits while this is pending, which is how a slow consumer holds it back. */
export type OnProject = (result: ProjectResult) => void | Promise<void>;

/** Discovers and reads everything that the configuration names, without looking up owners. */
export async function collect(run: Run, onProject: OnProject): Promise<Discovery> {
  const collector = new Collector(run, onProject);
  const config = { ...run.config, owner_label: undefined };
  const discovery = await discoverTargets({ ...run, config }, (target) => collector.add(target));
  await collector.finish();
  collector.reportUnmatchedSettings();
  run.problems.logTheRest();
  return discovery;
}

/** Reads projects as they are added, a few at a time, and keeps none of their quotas. */
export class Collector {
  seriesRead = 0;
  readonly #sources: readonly QuotaSource[];
  readonly #limit = pLimit(PROJECTS_AT_ONCE);
  readonly #tasks: Promise<void>[] = [];
  readonly #settings: SettingsCheck;
  #projectsRead = 0;

  constructor(
    private readonly run: Run,
    private readonly onProject: OnProject,
  ) {
    this.#settings = new SettingsCheck(run);
    this.#sources = [
      computeSource(run),
      ...(run.config.services.length > 0 ? [builtinSource(run)] : []),
    ];
  }

  add(target: Target): void {
    const task = this.#limit(async () => this.onProject(await this.#read(target)));
    // A rejection surfaces in `finish`, and must not end the process before.
    task.catch(() => {});
    this.#tasks.push(task);
  }

  async finish(): Promise<void> {
    await Promise.all(this.#tasks);
  }

  reportUnmatchedSettings(): void {
    if (this.#projectsRead > 0) this.#settings.report();
  }

  async #read(target: Target): Promise<ProjectResult> {
    const { config, log, problems } = this.run;
    const project = target.id;
    const readings = await Promise.all(this.#sources.map((source) => source.read(project)));

    const found = merge(readings);
    const quotas = withoutDuplicates(found.filter((quota) => keepsQuota(config, quota)));
    const allGaps = readings.flatMap((reading) => reading.gaps);
    const gaps = target.named ? allGaps : unexcused(allGaps);
    const status = gaps.length > 0 ? 'incomplete' : allGaps.length > 0 ? 'empty' : 'read';

    for (const gap of status === 'empty' ? allGaps.slice(0, 1) : gaps) {
      const step = status === 'empty' ? 'skip' : 'read';
      problems.report({ step, subject: project, project, ...gap });
    }
    for (const reading of readings) this.seriesRead += reading.seriesRead;
    this.#settings.note(readings, found);
    if (status === 'read') this.#projectsRead++;
    log.debug(() => [`Read ${project}: kept ${quotas.length} quotas.`, { project }]);
    return { target, status, quotas, gaps };
  }
}

/** The first source has the last word on a quota that several report. */
function merge([first, ...others]: readonly Reading[]): Quota[] {
  if (!first) return [];
  const rest = others.flatMap(({ quotas }) => quotas);
  return [...first.quotas, ...withoutTwins(rest, first.names, first.gaps.length === 0)];
}

/**
 * The gaps that are faults in a discovered project. One that is deleted or has no billing runs
 * nothing; one with the Compute API off may still use other services.
 */
function unexcused(gaps: readonly Gap[]): Gap[] {
  const computeSaid = (gap: Gap, ...reasons: Reason[]): boolean =>
    OPERATIONS[gap.operation].api === 'compute' && reasons.includes(gap.fault.reason);
  if (gaps.some((gap) => computeSaid(gap, 'project-deleted', 'billing-disabled'))) return [];
  if (!gaps.some((gap) => computeSaid(gap, 'api-disabled'))) return [...gaps];
  // With the Compute API off, only Monitoring can tell that billing is off too.
  return gaps.filter(
    (gap) => !computeSaid(gap, 'api-disabled') && gap.fault.reason !== 'billing-disabled',
  );
}
