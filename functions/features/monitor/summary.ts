import type { Reason } from '../../google/error.js';
import type { Operation } from '../../google/operations.js';
import { monthlyCost } from '../../quota/cost.js';
import type { Run } from '../../run/run.js';
import type { BatchWriter, PointCounts } from './batch-writer.js';
import type { Job } from './job.js';
import { type Outcome, outcomeOf, projectsUp, type Tally } from './tally.js';

/** The `summary` of a run's last log entry. Its keys are documented, so they stay. */
export interface Summary {
  readonly outcome: Outcome;
  readonly schedule: string;
  readonly dry_run: boolean;
  readonly is_shard: boolean;
  readonly projects: {
    readonly total: number;
    readonly up: number;
    /** Of those that are up, how many rightly had nothing to read. */
    readonly empty: number;
    readonly down: number;
    readonly in_shards: number;
  };
  readonly shards: number;
  readonly quotas: number;
  readonly series: number;
  readonly series_read: number;
  readonly points: PointCounts;
  readonly monthly_cost_usd: number;
  readonly monthly_cost_after_free_tier_usd: number;
  readonly failures: Partial<Record<Reason, number>>;
  readonly api_calls: Partial<Record<Operation, number>>;
  readonly retries: number;
  /** Discovery, reading and writing overlap, so each counts from the start of the run. */
  readonly duration_seconds: Readonly<
    Record<'discovery' | 'reading' | 'writing' | 'total', number>
  >;
}

export function summarize(run: Run, job: Job, tally: Tally, healthWriter: BatchWriter): Summary {
  const { discovery, statuses, writer, endedAt } = tally;
  const up = [...projectsUp(tally)].filter(([, isUp]) => isUp).map(([id]) => statuses.get(id));
  const total = discovery?.projects ?? statuses.size;
  const series = writer.seriesCount + healthWriter.seriesCount;
  const cost = monthlyCost(series, tally.seriesRead);
  const points = (kind: keyof PointCounts): number =>
    writer.points[kind] + healthWriter.points[kind];
  return {
    outcome: outcomeOf(run, job, tally, healthWriter),
    schedule: job.config.schedule_name,
    dry_run: job.config.dry_run,
    is_shard: !discovery,
    projects: {
      total,
      up: up.length,
      empty: up.filter((status) => status === 'empty').length,
      down: statuses.size - up.length,
      in_shards: total - statuses.size,
    },
    shards: tally.shards,
    quotas: tally.quotas,
    series,
    series_read: tally.seriesRead,
    points: {
      stored: points('stored'),
      already_stored: points('already_stored'),
      lost: points('lost'),
    },
    monthly_cost_usd: cost.list,
    monthly_cost_after_free_tier_usd: cost.afterFreeTier,
    failures: run.failures.countsByCause(),
    api_calls: run.calls.requests,
    retries: run.calls.retries,
    duration_seconds: { ...endedAt, total: run.elapsed() },
  };
}

export function describeSummary(summary: Summary): string {
  const { projects, points, series } = summary;
  const stored = summary.dry_run
    ? `would write ${series} series`
    : `stored ${points.stored + points.already_stored} of ${series} series`;
  const shards = summary.shards > 0 ? ` ${projects.in_shards} more went out in shards.` : '';
  const read = projects.up + projects.down;
  return (
    `${OPENINGS[summary.outcome]}: ${stored} in ${summary.duration_seconds.total.toFixed(1)} s; ` +
    `${projects.up} of ${read} project${read === 1 ? '' : 's'} up.${shards} ` +
    `Hourly, these series cost $${summary.monthly_cost_usd.toFixed(2)} a month before the free tier.`
  );
}

const OPENINGS: Record<Outcome, string> = {
  complete: 'Run complete',
  incomplete: 'Run incomplete',
  redeliver: 'Run failed',
};
