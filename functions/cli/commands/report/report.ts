import { buildReport, type Report, type ReportRow } from '../../../features/report/report.js';
import { count } from '../../../run/wording.js';
import { readEstate } from '../../estate.js';
import { type ExitStatus, statusOf } from '../../exit.js';
import { noteScope } from '../../notes.js';
import { type ListFormat, listLines } from '../../output/listing.js';
import { fullnessTable, OWNER_FIELD, QUOTA_FIELDS } from '../../output/quota.js';
import { screenful } from '../../output/table.js';
import type { Session } from '../../session.js';
import { documentOf } from './document.js';
import { gateRemarks } from './gate.js';
import { htmlPage } from './html/page.js';
import { MARKDOWN_ROWS, markdownLines } from './markdown.js';

export interface ReportOptions {
  readonly format: ListFormat | 'html';
  readonly top?: number;
  readonly failAbove?: number;
  readonly strict?: boolean;
}

export async function report(session: Session, options: ReportOptions): Promise<ExitStatus> {
  const { format, top, failAbove: threshold, strict: isStrict } = options;
  const { config, terminal } = session;
  // Only the flag adds the field, so that a file shared with the function changes no output that
  // a program reads.
  const hasOwner = Boolean(session.flags.owner_label) || format === 'html' || format === 'markdown';
  const found = await readEstate(
    session,
    (run, query, onProject) => buildReport(run, { query, threshold, isStrict, onProject }),
    { hasOwner },
  );

  if (format === 'table') printTable(found, top, session);
  else if (format === 'html') terminal.print(htmlPage(documentOf(found, session, top)));
  else if (format === 'markdown')
    terminal.print(markdownLines(documentOf(found, session, top ?? MARKDOWN_ROWS)));
  else {
    const listing = { columns: [], fields: { ...QUOTA_FIELDS, ...(hasOwner && OWNER_FIELD) } };
    terminal.print(
      listLines<ReportRow>(format, listing, found.quotas.slice(0, top), terminal.stdout),
    );
  }
  noteScope(session);

  const hasPassed = found.gate === 'passed';
  for (const remark of gateRemarks(found, options, config))
    terminal.remark(remark, hasPassed ? 'green' : 'red');
  return statusOf({ isComplete: hasPassed }, found.gate === 'above');
}

function printTable(
  { quotas, projects, isComplete }: Report,
  top: number | undefined,
  { config, terminal }: Session,
): void {
  const screen = terminal.stdout;
  const table = (rows: readonly ReportRow[]): string[] =>
    fullnessTable(rows, screen, screen.isRich);
  const shown = quotas.slice(0, top ?? screenful(quotas, screen, table));
  terminal.print(table(shown));
  if (shown.length === 0 && !isComplete) return;
  if (shown.length > 0 && !screen.isTerminal) return;

  const all = `${count(quotas.length, 'quota')}${config.skip_unused ? ' in use' : ''} in ${count(projects, 'project')}`;
  const note =
    shown.length < quotas.length
      ? `The fullest ${shown.length} of ${all}; --top all shows the rest.`
      : `${all}.`;
  terminal.note(terminal.stderr.paint('dim', note));
}
