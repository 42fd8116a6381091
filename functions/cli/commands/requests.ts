import { isUnexplained } from '../../features/increase/preferences.js';
import { findRequests, type Request } from '../../features/increase/requests.js';
import { queryOf } from '../../inventory/query.js';
import { withRun } from '../../run/run.js';
import { count } from '../../run/wording.js';
import { EXIT, type ExitStatus } from '../exit.js';
import { noteAddedProjects } from '../notes.js';
import type { Session } from '../session.js';
import { columnWidths } from '../terminal/columns.js';
import { jsonArray } from '../terminal/json.js';
import { withProgress } from '../terminal/progress.js';
import type { Screen } from '../terminal/screen.js';
import { continuation, printable, wrap } from '../terminal/text.js';
import { amountJson, amountText, dayOf, STATE_STYLES } from './increase/wording.js';

const HEADER = ['STATE', 'ASKED', 'GRANTED', 'UPDATED', 'PROJECT', 'LOCATION', 'QUOTA'];
const NUMBER_COLUMNS = [1, 2];
const ALWAYS_ON_FIRST_LINE = 4;

export async function requests(
  session: Session,
  { format }: { format: 'table' | 'json' },
): Promise<ExitStatus> {
  const { config, sources, terminal } = session;
  const query = queryOf({ ...config, owner_label: undefined }, sources);
  const found = await withRun(session, (run) =>
    withProgress(terminal, (onProject) => findRequests(run, query, onProject)),
  );

  const all = found.requests;
  if (format === 'json') terminal.print(jsonArray(all.map(requestJson)));
  else if (all.length > 0) terminal.print(table(all, terminal.stdout));
  noteAddedProjects(session);
  const pending = all.filter(({ state }) => state === 'pending').length;
  const what =
    all.length > 0 ? `${count(all.length, 'request')}, ${pending} pending,` : 'No requests';
  const where = found.isComplete
    ? `in ${count(found.projects, 'project')}.`
    : 'in what could be read; the result is incomplete.';
  const others = found.leftOut > 0 ? ` The settings leave out ${found.leftOut} more.` : '';
  terminal.note(wrap(`${what} ${where}${others}`, terminal.stderr.width));
  const unsure = all.filter((one) => one.state === 'denied' && isUnexplained(one.preference));
  if (unsure.length > 0) {
    const doubt = `${count(unsure.length, 'request')} shown as denied may have been partly granted: Google gives neither a reason nor the limit before.`;
    terminal.note(wrap(doubt, terminal.stderr.width));
  }
  return found.isComplete ? EXIT.done : EXIT.incomplete;
}

export function requestJson({
  project,
  location,
  name,
  dimension,
  state,
  preference,
}: Request): object {
  const { requested, granted, stateDetail, updated, isFromAdjuster, traceId } = preference;
  return {
    project,
    location,
    quota_name: name,
    dimension: dimension ?? null,
    requested: amountJson(requested),
    granted: amountJson(granted),
    state,
    detail: stateDetail ?? null,
    updated: updated === undefined ? null : new Date(updated).toISOString(),
    by_adjuster: isFromAdjuster,
    service: preference.service,
    quota_id: preference.quotaId,
    id: preference.id,
    trace_id: traceId ?? null,
  };
}

/** The cells that do not fit go on a marked line below. */
function table(all: readonly Request[], { width, paint }: Screen): string[] {
  const rows = [
    HEADER,
    ...all.map(({ state, preference, project, location, name, dimension }) =>
      [
        state,
        amountText(preference.requested),
        // While a request is pending, Google's field holds the old limit.
        state === 'pending' || state === 'denied' ? '-' : amountText(preference.granted),
        dayOf(preference.updated),
        project,
        location,
        `${name} ${dimension ?? ''}`.trim(),
      ].map(printable),
    ),
  ];
  const widths = columnWidths(rows, HEADER.length);
  const padded = (cell: string, column: number): string =>
    cell[NUMBER_COLUMNS.includes(column) ? 'padStart' : 'padEnd'](widths[column] ?? 0);

  return rows.flatMap((row, index) => {
    const lineOf = (columns: number): string =>
      row.slice(0, columns).map(padded).join('  ').trimEnd();
    let columns = row.length;
    while (columns > ALWAYS_ON_FIRST_LINE && lineOf(columns).length > width) columns--;
    const line = lineOf(columns);
    const state = all[index - 1]?.state;
    if (!state) return paint('bold', line);
    const rest = columns < row.length ? continuation(row.slice(columns).join(' '), width) : [];
    return [paint(STATE_STYLES[state], state) + line.slice(state.length), ...rest];
  });
}
