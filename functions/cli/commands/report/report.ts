import { ConfigError } from '../../../config/error.js';
import type { Config } from '../../../config/schema.js';
import { buildReport, type Report } from '../../../features/report/report.js';
import { queryOf } from '../../../inventory/query.js';
import { isExcluded } from '../../../quota/project.js';
import type { Quota } from '../../../quota/quota.js';
import { withRun } from '../../../run/run.js';
import { count, someOf } from '../../../run/wording.js';
import { EXIT, type ExitStatus } from '../../exit.js';
import { noteScope } from '../../notes.js';
import type { Session } from '../../session.js';
import { withProgress } from '../../terminal/progress.js';
import { quotaTable } from '../../terminal/quota-table.js';
import type { Screen } from '../../terminal/screen.js';
import { wrap } from '../../terminal/text.js';
import { documentOf } from './document.js';
import { csvLines, jsonLines } from './formats.js';
import { htmlPage } from './html/page.js';
import { MARKDOWN_ROWS, markdownLines } from './markdown.js';
import { verdictOn } from './verdict.js';

export interface ReportOptions {
  readonly format: 'table' | 'json' | 'csv' | 'markdown' | 'html';
  readonly top?: number;
  readonly failAbove?: number;
  readonly strict?: boolean;
}

/** For the command line above the table, and the notes and the prompt below it. */
const LINES_AROUND_TABLE = 8;
const MIN_ROWS = 5;

export async function report(session: Session, options: ReportOptions): Promise<ExitStatus> {
  const { format, top, failAbove } = options;
  const { config, sources, terminal } = session;
  // Only the flag adds the field, so that a file shared with the function changes no output that
  // a program reads.
  const hasOwner = Boolean(session.flags.owner_label) || format === 'html' || format === 'markdown';
  const query = queryOf(hasOwner ? config : { ...config, owner_label: undefined }, sources);
  if (failAbove !== undefined) refuseExcludedProjects(config);
  const found = await withRun(session, (run) =>
    withProgress(terminal, (onProject) =>
      buildReport(run, { query, threshold: failAbove, onProject }),
    ),
  );

  if (format === 'table') printTable(found, top, session);
  else if (format === 'html') terminal.print(htmlPage(documentOf(found, session, top)));
  else if (format === 'markdown')
    terminal.print(markdownLines(documentOf(found, session, top ?? MARKDOWN_ROWS)));
  else
    terminal.print(
      (format === 'json' ? jsonLines : csvLines)(found.quotas.slice(0, top), hasOwner),
    );
  noteScope(session);

  const { status, remarks } = verdictOn(found, options, config);
  const { paint, width } = terminal.stderr;
  const style = status === EXIT.done ? 'green' : 'red';
  terminal.note(remarks.flatMap((remark) => wrap(remark, width)).map((line) => paint(style, line)));
  return status;
}

/** The function's configuration, reused as a gate, may exclude the very project to be judged. */
function refuseExcludedProjects({ projects = [], exclude_projects }: Config): void {
  const excluded = projects.filter((id) => isExcluded(exclude_projects, id));
  if (excluded.length === 0) return;
  throw new ConfigError(
    `--fail-above cannot judge ${someOf(excluded)}, which exclude_projects leaves out. Add --no-exclude-projects.`,
  );
}

function printTable(
  { quotas, projects, isComplete }: Report,
  top: number | undefined,
  { config, terminal }: Session,
): void {
  const screen = terminal.stdout;
  const shown = quotas.slice(0, top ?? screenful(quotas, screen));
  if (shown.length > 0) terminal.print(quotaTable(shown, screen, screen.isRich));
  if (shown.length === 0 && !isComplete) return;
  if (shown.length > 0 && !screen.isTerminal) return;

  const all = `${count(quotas.length, 'quota')}${config.skip_unused ? ' in use' : ''} in ${count(projects, 'project')}`;
  const note =
    shown.length < quotas.length
      ? `The fullest ${shown.length} of ${all}; --top all shows the rest.`
      : `${all}.`;
  terminal.note(terminal.stderr.paint('dim', note));
}

/** So that the fullest, which come first, do not scroll out of sight. */
function screenful(quotas: readonly Quota[], screen: Screen): number {
  if (!screen.isTerminal) return Infinity;
  const room = screen.height - LINES_AROUND_TABLE;
  let rows = Math.max(room, MIN_ROWS);
  while (
    rows > MIN_ROWS &&
    quotaTable(quotas.slice(0, rows), screen, screen.isRich).length > room
  ) {
    rows--;
  }
  return rows;
}
