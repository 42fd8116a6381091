import { collect } from '../../inventory/collector.js';
import { filtersByLabel, type Query } from '../../inventory/query.js';
import { hasBadSetting } from '../../inventory/settings/report.js';
import { keepsQuota } from '../../quota/filter.js';
import { fullestFirst, type Quota, ratioOf } from '../../quota/quota.js';
import type { FailureSummary } from '../../run/failures.js';
import type { Run } from '../../run/run.js';

export interface ReportRequest {
  readonly query: Query;
  /** The ratio above which a quota fails the gate. */
  readonly threshold?: number;
  readonly onProject?: () => void;
}

export type ReportRow = Quota & { readonly owner?: string };

export interface Report {
  /** To be shown, fullest first. */
  readonly quotas: readonly ReportRow[];
  readonly projects: number;
  readonly unreadProjects: number;
  readonly isComplete: boolean;
  /** Why it is not complete. */
  readonly failures: readonly FailureSummary[];
  readonly hasBadSetting: boolean;
  /** Cloud Quotas could not be asked, so even a quota with a limit may have a tighter one. */
  readonly lacksLimits: boolean;
  /** How many quotas had a ratio to compare with the threshold, shown or not. */
  readonly judged: number;
  /** Those above the threshold, fullest first. */
  readonly above: readonly Quota[];
}

/** Reads everything once. No setting that only shortens the list can hide a quota from the gate. */
export async function buildReport(run: Run, request: ReportRequest): Promise<Report> {
  const { query, threshold, onProject } = request;
  const toRead =
    threshold === undefined ? query.quotas : { ...query.quotas, skipUnused: false, minRatio: 0 };
  const isAbove = (quota: Quota): boolean => (ratioOf(quota) ?? 0) > (threshold ?? Infinity);
  const quotas: ReportRow[] = [];
  let unreadProjects = 0;
  let judged = 0;
  let lacksLimits = false;

  const { projects } = await collect(run, { ...query, quotas: toRead }, (result) => {
    onProject?.();
    if (result.status === 'incomplete') unreadProjects++;
    lacksLimits ||= result.warnings.length > 0;
    const { owner } = result.target;
    for (const quota of result.quotas) {
      if (quota.limit !== undefined) judged++;
      if (isAbove(quota) || keepsQuota(query.quotas, quota))
        quotas.push(owner ? { ...quota, owner } : quota);
    }
  });
  quotas.sort(inReportOrder);
  // An unknown owner hides no quota.
  const failures = run.failures.groups.filter(
    ({ first }) => first.step !== 'label' || filtersByLabel(query.projects),
  );
  const isComplete = failures.length === 0;
  return {
    quotas,
    projects,
    unreadProjects,
    isComplete,
    failures: run.failures.summarize(failures),
    hasBadSetting: hasBadSetting(run),
    lacksLimits,
    judged,
    above: quotas.filter(isAbove),
  };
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
