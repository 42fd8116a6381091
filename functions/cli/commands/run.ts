import { randomUUID } from 'node:crypto';
import { monitor } from '../../features/monitor/monitor.js';
import { describeSummary, type Summary } from '../../features/monitor/summary.js';
import type { Series } from '../../quota/series.js';
import { toCloudLogLine } from '../../run/cloud-logging.js';
import type { LogSink } from '../../run/logger.js';
import { withRun } from '../../run/run.js';
import { EXIT, type ExitStatus } from '../exit.js';
import { requireProject, type Session } from '../session.js';
import { print, printAside } from '../terminal/output.js';
import { withProgress } from '../terminal/progress.js';
import { screenOf } from '../terminal/screen.js';
import { printable, wrap } from '../terminal/text.js';

/** The function's job, once. */
export function runOnce(session: Session): Promise<ExitStatus> {
  const { config, environment } = session;
  requireProject(config);
  const isForPeople = screenOf(process.stderr).isTerminal;
  const sink = isForPeople ? session.sink : jsonLog(environment.hostProject);

  return withRun({ ...session, sink }, async (run) => {
    const job = {
      time: Date.now(),
      topic: environment.topic,
      onSeries: config.dry_run ? (series: Series) => print(describeSeries(series)) : undefined,
    };
    const summary = isForPeople
      ? await withProgress((onProject) => monitor(run, { ...job, onProject }))
      : await monitor(run, job);
    print(wrap(describeResult(summary), screenOf(process.stdout).width));
    return summary.outcome === 'complete' ? EXIT.done : EXIT.incomplete;
  });
}

/** The lines that the function logs. */
function jsonLog(hostProject: string | undefined): LogSink {
  const context = { runId: randomUUID(), hostProject };
  return (entry) => printAside(printable(toCloudLogLine(entry, context)));
}

function describeSeries({ type, labels, value }: Series): string {
  const pairs = Object.entries(labels).map(([name, text]) => `${name}=${JSON.stringify(text)}`);
  return printable(`${type}{${pairs.join(',')}} ${value}`);
}

function describeResult(summary: Summary): string {
  if (!summary.dry_run) return describeSummary(summary);
  const afterFreeTier = summary.monthly_cost_after_free_tier_usd.toFixed(2);
  return `${describeSummary(summary)} After it, $${afterFreeTier}. Nothing was written.`;
}
