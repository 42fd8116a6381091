import { ConfigError } from '../../../config/error.js';
import {
  awaitAnswer,
  type Contact,
  file,
  UnknownOutcome,
  validate,
} from '../../../features/increase/file.js';
import { findLimits, theOneIn } from '../../../features/increase/find.js';
import type { Wanted } from '../../../features/increase/limits.js';
import { type Goal, type Plan, planIncrease } from '../../../features/increase/plan.js';
import { listPreferences, stateOf } from '../../../features/increase/preferences.js';
import { CallError } from '../../../google/error.js';
import { withRun } from '../../../run/run.js';
import { EXIT, type ExitStatus } from '../../exit.js';
import type { Session } from '../../session.js';
import { commandLines } from '../../terminal/command-line.js';
import { fieldLines } from '../../terminal/fields.js';
import { jsonObject } from '../../terminal/json.js';
import { printable, wrap } from '../../terminal/text.js';
import { candidateLines, mismatchOf } from './candidates.js';
import {
  fieldsOf,
  jsonOf,
  NEEDS_EMAIL,
  type Outcome,
  refusalOf,
  sentenceOf,
  statusOf,
} from './outcome.js';
import { terraformFor } from './terraform.js';
import { causeOf, titleOf, unlistedWarning } from './wording.js';

export interface IncreaseOptions extends Partial<Contact> {
  readonly to: Goal;
  readonly location?: string;
  readonly yes?: boolean;
  /** Seconds. */
  readonly wait?: number;
  readonly format: 'text' | 'json' | 'terraform';
}

/** A recorded denial took 4 s. */
const WAIT_SECONDS = 10;

export async function increase(
  session: Session,
  options: IncreaseOptions,
  named: Wanted,
): Promise<ExitStatus> {
  const { config, terminal } = session;
  const { format } = options;
  const wanted = { ...named, location: options.location };
  const { project } = wanted;
  const [found, preferences] = await withRun(session, (run) =>
    Promise.all([findLimits(run, wanted, config.services), listPreferences(run, project)]),
  ).catch(cannot('read the limits and requests', project));

  const limit = theOneIn(found, wanted);
  if (!limit) {
    const { message, candidates } = mismatchOf(found, wanted);
    terminal.wrappedError(message);
    terminal.note(candidateLines(candidates, terminal.stderr.width));
    return EXIT.badInput;
  }
  const plan = planIncrease(limit, preferences, options.to);
  const refused = refuse(session, plan);
  if (refused) return refused;
  if (format === 'terraform') return printResource(session, plan, options);

  if (format === 'text') terminal.print(describe(plan, terminal.stdout));
  const outcome = await carryOut(session, plan, options);
  // Google's numbers can change while the user thinks.
  const refusedLater = refuse(session, outcome.plan);
  if (refusedLater) return refusedLater;
  if (format === 'json') terminal.print(jsonObject(jsonOf(outcome)));
  else printOutcome(session, outcome);
  return statusOf(outcome);
}

async function carryOut(session: Session, first: Plan, options: IncreaseOptions): Promise<Outcome> {
  const { config, terminal, isDemo } = session;
  const { email, justification, yes, wait = isDemo ? 0 : WAIT_SECONDS } = options;
  const { limit } = first;
  if (first.verdict !== 'ask') return { plan: first, result: 'unchanged' };
  if (!email && yes) throw new ConfigError(NEEDS_EMAIL);
  if (!email) return { plan: first, result: 'not-validated' };
  const contact = { email, justification };

  const plan = await withRun(session, (run) => validate(run, first, contact)).catch(
    cannot('validate the request', limit.project),
  );
  if (plan.verdict !== 'ask') return { plan, result: 'unchanged' };
  if (config.dry_run || (!yes && !terminal.canAsk)) return { plan, result: 'valid' };
  if (!yes && !(await confirm(session, plan, options))) return { plan, result: 'not-confirmed' };

  return withRun({ ...session, mayChangeQuotas: true }, async (run): Promise<Outcome> => {
    const { plan: last, filed } = await file(run, plan, contact);
    if (!filed) return { plan: last, result: 'unchanged' };
    if (filed.isPending && wait > 0)
      terminal.showStatus(`Filed. Waiting up to ${wait} s for an answer...`);
    const answered = await awaitAnswer(run, limit, filed, wait);
    return { plan: last, filed: answered, result: stateOf(answered, last.current) };
  }).catch(cannot('file the request', limit.project));
}

function confirm(
  { terminal, interrupt }: Session,
  plan: Plan,
  { format }: IncreaseOptions,
): Promise<boolean> {
  if (format !== 'text' || !terminal.stdout.isTerminal)
    terminal.note(describe(plan, terminal.stderr));
  const question = `Ask Google to raise it to ${plan.requested}? A request cannot be deleted.`;
  return terminal.confirm(question, interrupt);
}

function describe(plan: Plan, screen: Session['terminal']['stdout']): string[] {
  const title = wrap(printable(titleOf(plan.limit)), screen.width);
  return [
    ...title.map((line) => screen.paint('bold', line)),
    ...fieldLines(fieldsOf(plan), screen),
    '',
  ];
}

function refuse({ terminal }: Session, plan: Plan): ExitStatus | undefined {
  const [message, status] = refusalOf(plan) ?? [];
  if (message) terminal.wrappedError(message);
  return status;
}

function printOutcome({ terminal, config, isDemo }: Session, outcome: Outcome): void {
  const { width } = terminal.stdout;
  terminal.print(wrap(printable(sentenceOf(outcome, config.dry_run)), width));
  if (outcome.result !== 'pending') return;
  terminal.print(
    commandLines(['requests', outcome.plan.limit.project, ...(isDemo ? ['--demo'] : [])], width),
  );
  if (isDemo) terminal.note('The demo forgets this request when the command ends.');
}

function printResource({ terminal }: Session, plan: Plan, contact: Partial<Contact>): ExitStatus {
  terminal.print(terraformFor(plan, contact));
  const notes = [
    ...(plan.limit.isListed ? [] : [unlistedWarning(plan.limit)]),
    ...(contact.email ? [] : ['Google needs a contact_email for an increase; --email sets it.']),
    'Nothing was filed. Terraform applies a lower value too, and destroying the resource undoes nothing.',
  ];
  terminal.note(notes.flatMap((note) => wrap(printable(note), terminal.stderr.width)));
  return EXIT.done;
}

const cannot =
  (action: string, project: string) =>
  (error: unknown): never => {
    if (error instanceof UnknownOutcome) {
      throw new Error(
        `Cannot tell whether the request was filed: ${causeOf(error.error, project)} See: quota-monitor requests ${project}`,
      );
    }
    if (!(error instanceof CallError)) throw error;
    throw new Error(
      `Nothing was filed. Cannot ${action} in ${project}: ${causeOf(error, project)}`,
    );
  };
