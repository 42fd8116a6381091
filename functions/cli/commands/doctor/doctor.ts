import type { Check } from '../../../features/doctor/check.js';
import { discoveryChecks, readingChecks } from '../../../features/doctor/read-checks.js';
import { drawSample, isPartial } from '../../../features/doctor/sample.js';
import { writeCheck } from '../../../features/doctor/write-check.js';
import type { LogSink } from '../../../run/logger.js';
import { withRun } from '../../../run/run.js';
import { EXIT, type ExitStatus } from '../../exit.js';
import { requireSomethingToRead, type Session } from '../../session.js';
import { print, showStatus } from '../../terminal/output.js';
import { screenOf } from '../../terminal/screen.js';
import { count, wrap } from '../../terminal/text.js';
import { describeCheck } from './describe.js';

/** Someone is waiting for the answer, and a fault that lasts is what they came to see. */
const RETRY_POLICY = { attempts: 2, throttledAttempts: 3, refillMs: 0 };

/** Tries what the configuration needs, in the order that a run would. Writes nothing. */
export function doctor(session: Session): Promise<ExitStatus> {
  requireSomethingToRead(session.config);
  let failed = 0;

  function show(...checks: Check[]): void {
    if (session.interrupt.aborted) throw new Error('Interrupted before every check was made.');
    for (const check of checks) {
      if (check.result === 'failed') failed++;
      print(describeCheck(check, session));
    }
    showStatus('Checking...');
  }

  // Faults appear under their checks, so the log keeps only its other remarks.
  const sink: LogSink = (entry) => {
    if (entry.severity === 'DEBUG' || !entry.fields.cause) session.sink(entry);
  };

  return withRun({ ...session, sink, retryPolicy: RETRY_POLICY }, async (run) => {
    show(credentialsCheck(session));
    const sample = await drawSample(run);
    show(...discoveryChecks(run, sample));
    show(...(await readingChecks(run, sample)));
    show(await writeCheck(run));

    const verdict = failed > 0 ? `${count(failed, 'check')} failed.` : 'All checks passed.';
    const caveat = isPartial(sample)
      ? ' Only a sample was tried: quota-monitor report reads every project.'
      : '';
    print(['', ...wrap(verdict + caveat, screenOf(process.stdout).width)]);
    return failed > 0 ? EXIT.incomplete : EXIT.done;
  });
}

/** A session starts only with credentials that gave a token. */
function credentialsCheck({ environment: { emulator }, identity }: Session): Check {
  return emulator
    ? {
        result: 'skipped',
        title: 'Log in',
        note: `the emulator at ${emulator.host}:${emulator.port} needs no credentials`,
      }
    : { result: 'ok', title: 'Log in', note: identity ?? 'Application Default Credentials' };
}
