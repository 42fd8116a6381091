import type { Check } from '../../../features/doctor/check.js';
import { DOCTOR_RETRY_POLICY, diagnose } from '../../../features/doctor/diagnose.js';
import { queryOf } from '../../../inventory/query.js';
import type { LogSink } from '../../../run/logger.js';
import { withRun } from '../../../run/run.js';
import { count } from '../../../run/wording.js';
import { EXIT, type ExitStatus } from '../../exit.js';
import { noteScope } from '../../notes.js';
import type { Session } from '../../session.js';
import { wrap } from '../../terminal/text.js';
import { describeCheck } from './describe.js';

export async function doctor(session: Session): Promise<ExitStatus> {
  const { config, sources, terminal } = session;
  const { projects, quotas } = queryOf(config, sources);
  const query = { projects, quotas: { ...quotas, history: config.forecast } };
  const writeTarget = {
    project: config.monitoring_project,
    metricPrefix: config.metric_prefix,
    isDryRun: config.dry_run,
  };
  let failed = 0;

  function show(checks: readonly Check[]): void {
    if (session.interrupt.aborted) throw new Error('Interrupted before every check was made.');
    for (const check of checks) {
      if (check.result === 'failed') failed++;
      terminal.print(describeCheck(check, session));
    }
    terminal.showStatus('Checking...');
  }

  // Failures appear under their checks, so the log keeps only its other entries.
  const sink: LogSink = (entry) => {
    if (entry.severity === 'DEBUG' || !entry.fields.cause) session.sink(entry);
  };

  show([credentialsCheck(session)]);
  const { isSample } = await withRun(
    { ...session, sink, retryPolicy: DOCTOR_RETRY_POLICY },
    (run) => diagnose(run, query, writeTarget, show, session.identity?.kind === 'service-account'),
  );

  const result = failed > 0 ? `${count(failed, 'check')} failed.` : 'All checks passed.';
  const caveat = isSample
    ? ' Only a sample was tried: quota-monitor report reads every project.'
    : '';
  terminal.print(['', ...wrap(result + caveat, terminal.stdout.width)]);
  noteScope(session);
  return failed > 0 ? EXIT.incomplete : EXIT.done;
}

/** A session starts only with credentials that gave a token. */
function credentialsCheck({ environment: { emulator }, identity }: Session): Check {
  return emulator
    ? {
        result: 'skipped',
        title: 'Log in',
        note: `the emulator at ${emulator.host}:${emulator.port} needs no credentials`,
      }
    : { result: 'ok', title: 'Log in', note: identity?.name ?? 'Application Default Credentials' };
}
