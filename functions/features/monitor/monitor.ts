import { Collector, type ProjectResult } from '../../inventory/collector.js';
import { type Discovery, discoverTargets, type Target } from '../../inventory/targets.js';
import { healthSeries } from '../../quota/health.js';
import { nearedLimits } from '../../quota/monitoring-limits.js';
import { quotaSeries, type Series } from '../../quota/series.js';
import type { Trace } from '../../run/cloud-logging.js';
import type { Run } from '../../run/run.js';
import { BatchWriter } from './batch-writer.js';
import { FanOut } from './fan-out.js';
import { describeSummary, type Summary, summarize } from './summary.js';
import { achievedNothing, outcomeOf, projectsUp, type Tally } from './tally.js';

export interface Job {
  /** The time that every point carries. */
  readonly time: number;
  readonly trace?: Trace;
  /** Where a large run publishes its shards. */
  readonly topic?: string;
  /** Set for a shard, which reads just these and never splits again. */
  readonly targets?: readonly Target[];
  readonly onProject?: (result: ProjectResult) => void;
  /** Sees each series on its way to Monitoring, in a dry run too. */
  readonly onSeries?: (series: Series) => void;
}

/**
 * A point cannot be overwritten. A run that asks to be redelivered dates its health this much
 * earlier, so that the next try can still report success at the trigger's time.
 */
const FAILED_TRY_LEAD_MS = 10_000;

/** The main job: discover, read and write as a stream, then write health and log the summary. */
export async function monitor(run: Run, job: Job): Promise<Summary> {
  const tally = await collectAndWrite(run, job);
  // Last, since only now is it known whose points were all stored.
  const healthWriter = await writeHealth(run, job, tally);
  run.problems.logTheRest();
  warnOfLimits(run, tally);

  const summary = summarize(run, tally, healthWriter);
  const isTotalLoss = summary.outcome !== 'complete' && achievedNothing(tally);
  run.log.write(isTotalLoss ? 'ERROR' : run.log.highest, describeSummary(summary), { summary });
  return summary;
}

async function collectAndWrite(run: Run, job: Job): Promise<Tally> {
  const statuses = new Map<string, ProjectResult['status']>();
  let quotas = 0;
  const writer = new BatchWriter(run, job.time, run.deadlines.writing);
  const collector = new Collector(run, (result) => {
    statuses.set(result.target.id, result.status);
    quotas += result.quotas.length;
    job.onProject?.(result);
    return writer.add(observed(quotaSeries(result.quotas, result.target.owner, run.config), job));
  });

  const { discovery, shards } = await feed(run, job, collector);
  const discoveredAt = run.elapsed();
  await collector.finish();
  if (discovery) collector.reportUnmatchedSettings();
  const readAt = run.elapsed();
  await writer.flush();

  const endedAt = { discovery: discoveredAt, reading: readAt, writing: run.elapsed() };
  return { discovery, shards, statuses, quotas, seriesRead: collector.seriesRead, writer, endedAt };
}

/** Gives the collector its projects: a shard's own, or those discovered and not sent away. */
async function feed(
  run: Run,
  { targets, topic, time, trace }: Job,
  collector: Collector,
): Promise<{ discovery?: Discovery; shards: number }> {
  if (targets) {
    for (const target of targets) collector.add(target);
    return { shards: 0 };
  }
  // A dry run publishes nothing, so that its one summary has the whole count and cost.
  const shardTopic = run.config.dry_run ? undefined : topic;
  const fanOut = new FanOut(run, shardTopic, { time, trace }, (target) => collector.add(target));
  const discovery = await discoverTargets(run, (target) => fanOut.add(target));
  await fanOut.finish();
  return { discovery, shards: fanOut.shards };
}

async function writeHealth(run: Run, job: Job, tally: Tally): Promise<BatchWriter> {
  const lead = outcomeOf(run, tally) === 'redeliver' ? FAILED_TRY_LEAD_MS : 0;
  const writer = new BatchWriter(run, job.time - lead, run.deadlines.health);
  const whole = tally.discovery && { ...tally.discovery, seconds: tally.endedAt.writing };
  await writer.add(observed(healthSeries(projectsUp(tally), whole, run.config), job));
  await writer.flush();
  return writer;
}

function warnOfLimits({ log }: Run, { discovery, statuses, writer }: Tally): void {
  // The projects read here stand for those that went out in shards.
  const scale = discovery && statuses.size > 0 ? discovery.projects / statuses.size : 1;
  for (const warning of nearedLimits(writer.seriesByType, scale)) {
    log.write(
      'WARNING',
      `Near a Cloud Monitoring limit. ${warning} Raise min_ratio to write fewer.`,
    );
  }
}

function* observed(all: Iterable<Series>, { onSeries }: Job): Generator<Series> {
  for (const series of all) {
    onSeries?.(series);
    yield series;
  }
}
