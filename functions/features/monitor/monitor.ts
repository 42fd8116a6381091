import { Collector } from '../../inventory/collector.js';
import type { ProjectResult } from '../../inventory/project-reader.js';
import { type ProjectQuery, queryOf } from '../../inventory/query.js';
import { type Discovery, discoverTargets } from '../../inventory/targets.js';
import { healthSeries } from '../../quota/health.js';
import { nearedLimits } from '../../quota/monitoring-limits.js';
import { quotaSeries, type Series } from '../../quota/series.js';
import type { Run } from '../../run/run.js';
import { BatchWriter } from './batch-writer.js';
import { FanOut } from './fan-out.js';
import type { Job } from './job.js';
import { describeSummary, type Summary, summarize } from './summary.js';
import { achievedNothing, outcomeOf, projectsUp, type Tally } from './tally.js';

/**
 * A point cannot be overwritten. A run that asks to be redelivered dates its health this much
 * earlier, so that the next try can still report success at the trigger's time.
 */
const FAILED_TRY_BACKDATE_MS = 10_000;

/** The main job: discover, read and write as a stream, then write health and log the summary. */
export async function monitor(run: Run, job: Job): Promise<Summary> {
  const tally = await collectAndWrite(run, job);
  // Last, since only now is it known whose points were all stored.
  const healthWriter = await writeHealth(run, job, tally);
  run.failures.logTheRest();
  warnOfLimits(run, tally);

  const summary = summarize(run, job, tally, healthWriter);
  const isTotalLoss = summary.outcome !== 'complete' && achievedNothing(tally);
  run.log.write(isTotalLoss ? 'ERROR' : run.log.highest, describeSummary(summary), { summary });
  return summary;
}

async function collectAndWrite(run: Run, job: Job): Promise<Tally> {
  const statuses = new Map<string, ProjectResult['status']>();
  let quotas = 0;
  const writer = new BatchWriter(run, job.config, job.time, run.deadlines.writing);
  const query = queryOf(job.config, job.sources);
  const collector = new Collector(run, query.quotas, (result) => {
    statuses.set(result.target.id, result.status);
    quotas += result.quotas.length;
    job.onProject?.(result);
    return writer.add(observed(quotaSeries(result.quotas, result.target.owner, job.config), job));
  });

  const { discovery, shards } = await feed(run, job, query.projects, collector);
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
  job: Job,
  query: ProjectQuery,
  collector: Collector,
): Promise<{ discovery?: Discovery; shards: number }> {
  if (job.targets) {
    for (const target of job.targets) collector.add(target);
    return { shards: 0 };
  }
  const fanOut = new FanOut(run, job, (target) => collector.add(target));
  const discovery = await discoverTargets(run, query, (target) => fanOut.add(target));
  await fanOut.finish();
  return { discovery, shards: fanOut.shards };
}

async function writeHealth(run: Run, job: Job, tally: Tally): Promise<BatchWriter> {
  const backdate = outcomeOf(run, job, tally) === 'redeliver' ? FAILED_TRY_BACKDATE_MS : 0;
  const writer = new BatchWriter(run, job.config, job.time - backdate, run.deadlines.health);
  const whole = tally.discovery && { ...tally.discovery, seconds: tally.endedAt.writing };
  await writer.add(observed(healthSeries(projectsUp(tally), whole, job.config), job));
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
