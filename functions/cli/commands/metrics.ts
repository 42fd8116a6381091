import { createInterface } from 'node:readline';
import { ConfigError } from '../../config/error.js';
import { Fault, toFault } from '../../google/error.js';
import type { Operation } from '../../google/operations.js';
import { metricRoot } from '../../quota/series.js';
import { adviceFor } from '../../run/advice.js';
import { type Run, withRun } from '../../run/run.js';
import { EXIT, type ExitStatus } from '../exit.js';
import { requireProject, type Session } from '../session.js';
import { print, printAside } from '../terminal/output.js';
import { count, printable } from '../terminal/text.js';

const LIST = 'monitoring.metricDescriptors.list';
const DELETE = 'monitoring.metricDescriptors.delete';

export async function listMetrics(session: Session): Promise<ExitStatus> {
  const types = await withRun(session, typesUnderPrefix);
  print(types.map(printable));
  if (types.length === 0) printAside(`No metrics ${placeOf(session)}.`);
  return EXIT.done;
}

export async function deleteMetrics(
  session: Session,
  { yes }: { yes?: boolean },
): Promise<ExitStatus> {
  const { config, interrupt } = session;
  const mustAsk = !yes && !config.dry_run;
  if (mustAsk && !(process.stdin.isTTY && process.stderr.isTTY)) {
    throw new ConfigError('Deleting needs --yes when there is no terminal to ask at.');
  }

  const types = await withRun(session, typesUnderPrefix);
  const what = `${count(types.length, 'metric')} ${placeOf(session)}`;
  if (config.dry_run || types.length === 0) {
    print(types.map(printable));
    printAside(types.length === 0 ? `No metrics ${placeOf(session)}.` : `Would delete ${what}.`);
    return EXIT.done;
  }
  if (mustAsk && !(await confirm(`There are ${what}.`, interrupt))) {
    printAside('Nothing was deleted.');
    return EXIT.incomplete;
  }

  const fates = await withRun(session, (run) => Promise.all(types.map((t) => deleteType(run, t))));
  const deleted = fates.filter((fate) => fate === 'deleted').length;
  const [fault, ...others] = fates.filter((fate) => fate instanceof Fault);
  if (fault) throw failure(`delete ${others.length + 1} of ${what}`, DELETE, fault, session);
  const absent = deleted < types.length ? ` ${types.length - deleted} more had gone already.` : '';
  printAside(`Deleted ${count(deleted, 'metric')} ${placeOf(session)}.${absent}`);
  return EXIT.done;
}

async function typesUnderPrefix(run: Run): Promise<string[]> {
  const query = {
    project: requireProject(run.config),
    prefix: metricRoot(run.config.metric_prefix),
  };
  const types = new Set<string>();
  try {
    const pages = run.caller.pages(LIST, run.deadlines.reading, (options) =>
      run.cloud.monitoring.listMetricTypes(query, options),
    );
    for await (const { items } of pages) for (const type of items) types.add(type);
  } catch (error) {
    throw failure(`list the metrics ${placeOf(run)}`, LIST, toFault(error), run);
  }
  // A deletion cannot be undone, so the server's filter is not the only guard.
  return [...types].filter((type) => type.startsWith(query.prefix)).sort();
}

async function deleteType(run: Run, type: string): Promise<'deleted' | 'absent' | Fault> {
  try {
    await run.caller.call(DELETE, run.deadlines.reading, (options) =>
      run.cloud.monitoring.deleteMetricType(requireProject(run.config), type, options),
    );
    print(printable(type));
    return 'deleted';
  } catch (error) {
    const fault = toFault(error);
    // Also the answer to a retry, when the reply to the first try was lost.
    return fault.reason === 'not-found' ? 'absent' : fault;
  }
}

async function confirm(facts: string, signal: AbortSignal): Promise<boolean> {
  printAside(facts);
  // Not in raw mode, so that Ctrl-C stays a signal.
  const dialogue = createInterface({ input: process.stdin, terminal: false, signal });
  process.stderr.write('Delete them and all their history? This cannot be undone. [y/N] ');
  for await (const answer of dialogue) return /^y(es)?$/i.test(answer.trim());
  return false;
}

function placeOf({ config }: Pick<Run, 'config'>): string {
  return `under ${metricRoot(config.metric_prefix)} in ${requireProject(config)}`;
}

function failure(
  action: string,
  operation: Operation,
  fault: Fault,
  { config }: Pick<Run, 'config'>,
): Error {
  if (fault.reason === 'out-of-time') return new Error(`Cannot ${action}. ${fault.message}`);
  const project = requireProject(config);
  const { cause, fix } = adviceFor(fault, operation, project);
  return new Error(`Cannot ${action}: ${cause}. ${fix}`);
}
