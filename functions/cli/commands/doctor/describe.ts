import type { Check, Finding } from '../../../features/doctor/check.js';
import { type Group, groupBy } from '../../../quota/group.js';
import { adviceFor } from '../../../run/advice.js';
import type { Session } from '../../session.js';
import { type Style, screenOf } from '../../terminal/screen.js';
import { oneLine, printable, someOf, wrap } from '../../terminal/text.js';
import { remediesFor } from './fix-commands.js';

const MARKS: Readonly<Record<Check['result'], [style: Style, mark: string]>> = {
  ok: ['green', 'ok  '],
  failed: ['red', 'FAIL'],
  skipped: ['dim', 'skip'],
};
const INDENT = ' '.repeat(6);
/** A command says it all for these; the others need a sentence too. */
const SELF_EXPLAINING = ['permission-denied', 'api-disabled', 'unauthenticated', 'unknown-region'];

export function describeCheck(check: Check, session: Session): string[] {
  const { paint, width } = screenOf(process.stdout);
  const wrapped = (text: string): string[] => wrap(oneLine(text), width - INDENT.length);
  const [style, mark] = MARKS[check.result];
  const [heading, ...below] = wrapped(check.note ? `${check.title} (${check.note})` : check.title);

  for (const findings of byCause(check.findings ?? [])) {
    const [{ subject, operation, fault }] = findings;
    const { cause, fix } = adviceFor(fault, operation, subject);
    const subjects = [...new Set(findings.map((finding) => finding.subject))];
    below.push(
      ...wrapped(
        `${someOf(subjects)}: ${cause}.${SELF_EXPLAINING.includes(fault.reason) ? '' : ` ${fix}`}`,
      ),
      ...wrapped(fault.message).map((line) => paint('dim', line)),
      ...remediesFor(findings, session)
        .flatMap((command) => continued(printable(command), width - INDENT.length))
        .map((line) => paint('bold', line)),
    );
  }
  return [`${paint(style, mark)}  ${heading}`, ...below.map((line) => INDENT + line)];
}

function byCause(findings: readonly Finding[]): Iterable<Group<Finding>> {
  const sorted = findings.toSorted((a, b) => (a.subject < b.subject ? -1 : 1));
  return groupBy(sorted, ({ fault }) => fault.reason).values();
}

/** A long command breaks before its flags, in a way that can still be pasted. */
function continued(command: string, width: number): string[] {
  if (command.length <= width) return [command];
  return command.replace(/ (?=--[a-z-]+=)/g, ' \\\n  ').split('\n');
}
