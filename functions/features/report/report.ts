import type { Session } from '../../cli/session.js';
import { withProgress } from '../../cli/terminal/progress.js';
import { collect } from '../../inventory/collector.js';
import { keepsQuota } from '../../quota/filter.js';
import { fullestFirst, type Quota, ratioOf } from '../../quota/quota.js';
import { withRun } from '../../run/run.js';

export interface Survey {
  /** To be shown, fullest first. */
  readonly quotas: readonly Quota[];
  readonly projects: number;
  readonly unreadProjects: number;
  readonly isComplete: boolean;
  /** How many quotas had a ratio to hold against the threshold, shown or not. */
  readonly judged: number;
  /** Those above the threshold, fullest first. */
  readonly above: readonly Quota[];
}

/** Reads everything once. No setting that only shortens the list can hide a quota from the gate. */
export async function survey(session: Session, threshold: number | undefined): Promise<Survey> {
  const config =
    threshold === undefined
      ? session.config
      : { ...session.config, skip_unused: false, min_ratio: 0 };
  const quotas: Quota[] = [];
  const isAbove = (quota: Quota): boolean => (ratioOf(quota) ?? 0) > (threshold ?? Infinity);
  let unreadProjects = 0;
  let judged = 0;

  return withRun({ ...session, config }, async (run) => {
    const { projects } = await withProgress((onProject) =>
      collect(run, (result) => {
        onProject();
        if (result.status === 'incomplete') unreadProjects++;
        for (const quota of result.quotas) {
          if (quota.limit !== undefined) judged++;
          if (isAbove(quota) || keepsQuota(session.config, quota)) quotas.push(quota);
        }
      }),
    );
    quotas.sort(inReportOrder);
    const isComplete = run.problems.failures.length === 0;
    return { quotas, projects, unreadProjects, isComplete, judged, above: quotas.filter(isAbove) };
  });
}

/** Ties go by name, so that the same numbers give the same report. */
function inReportOrder(a: Quota, b: Quota): number {
  return (
    fullestFirst(a, b) ||
    compare(a.project, b.project) ||
    compare(a.location, b.location) ||
    compare(a.name, b.name) ||
    compare(a.dimension ?? '', b.dimension ?? '')
  );
}

function compare(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}
