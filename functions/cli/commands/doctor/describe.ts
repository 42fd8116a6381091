import type { Check, CheckFailure } from '../../../features/doctor/check.js';
import { type Group, groupBy } from '../../../quota/group.js';
import { adviceFor } from '../../../run/advice.js';
import { someOf } from '../../../run/wording.js';
import type { Session } from '../../session.js';
import type { Style } from '../../terminal/screen.js';
import { oneLine, printable, wrap } from '../../terminal/text.js';
import { fixCommandsFor } from './fix-commands.js';

const MARKS: Readonly<Record<Check['result'], [style: Style, mark: string]>> = {
  ok: ['green', 'ok  '],
  failed: ['red', 'FAIL'],
  skipped: ['dim', 'skip'],
};
const INDENT = ' '.repeat(6);
/** A command says it all for these; the others need a sentence too. */
const SELF_EXPLAINING = ['permission-denied', 'api-disabled', 'unauthenticated', 'unknown-region'];

export function describeCheck(check: Check, session: Session): string[] {
  const { paint, width } = session.terminal.stdout;
  const wrapped = (text: string): string[] => wrap(oneLine(text), width - INDENT.length);
  const [style, mark] = MARKS[check.result];
  const [heading, ...below] = wrapped(check.note ? `${check.title} (${check.note})` : check.title);

  for (const failures of byCause(check.failures ?? [])) {
    const [{ subject, error }] = failures;
    const { cause, fix } = adviceFor(error, subject);
    const subjects = [...new Set(failures.map((failure) => failure.subject))];
    below.push(
      ...wrapped(
        `${someOf(subjects)}: ${cause}.${SELF_EXPLAINING.includes(error.reason) ? '' : ` ${fix}`}`,
      ),
      ...wrapped(error.message).map((line) => paint('dim', line)),
      ...fixCommandsFor(failures, session)
        .flatMap((command) => continued(printable(command), width - INDENT.length))
        .map((line) => paint('bold', line)),
    );
  }
  return [`${paint(style, mark)}  ${heading}`, ...below.map((line) => INDENT + line)];
}

function byCause(failures: readonly CheckFailure[]): Iterable<Group<CheckFailure>> {
  const sorted = failures.toSorted((a, b) => (a.subject < b.subject ? -1 : 1));
  return groupBy(sorted, ({ error }) => error.reason).values();
}

/** A long command breaks before its flags, in a way that can still be pasted. */
function continued(command: string, width: number): string[] {
  if (command.length <= width) return [command];
  return command.replace(/ (?=--[a-z-]+=)/g, ' \\\n  ').split('\n');
}
