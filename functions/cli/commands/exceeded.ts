import { ConfigError } from '../../config/error.js';
import { findExceeded } from '../../features/exceeded/exceeded.js';
import { queryOf } from '../../inventory/query.js';
import type { Refusal } from '../../quota/refusals.js';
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

export async function exceeded(
  session: Session,
  { format }: { format: 'table' | 'json' },
): Promise<ExitStatus> {
  const { config, sources, terminal } = session;
  if (config.services.length === 0)
    throw new ConfigError('exceeded needs at least one service, or all.');
  const query = queryOf({ ...config, owner_label: undefined }, sources);
  const { refusals, projects, isComplete } = await withRun(session, (run) =>
    withProgress(terminal, (onProject) => findExceeded(run, query, onProject)),
  );

  if (format === 'json') terminal.print(jsonArray(refusals.map(toRow)));
  else if (refusals.length > 0) terminal.print(table(refusals, terminal.stdout));
  noteAddedProjects(session);
  const found = refusals.length > 0 ? count(refusals.length, 'quota') : 'No quota';
  const where = isComplete
    ? `in ${count(projects, 'project')}.`
    : 'in what could be read; the result is incomplete.';
  terminal.note(
    wrap(
      `${found} refused requests in the last ${config.lookback} ${where}`,
      terminal.stderr.width,
    ),
  );
  if (refusals.length > 0) return EXIT.quotaInTheWay;
  return isComplete ? EXIT.done : EXIT.incomplete;
}

function toRow({ project, location, name, dimension, minutes, last }: Refusal): object {
  return {
    project,
    location,
    quota_name: name,
    dimension: dimension ?? null,
    minutes,
    last: new Date(last).toISOString(),
  };
}

/** A name that does not fit gets a line of its own. */
function table(refusals: readonly Refusal[], { width, paint }: Screen): string[] {
  const rows = [
    ['MINUTES', 'LAST (UTC)', 'PROJECT', 'LOCATION', 'QUOTA'],
    ...refusals.map(({ project, location, name, dimension, minutes, last }) =>
      [
        `${minutes}`.padStart(7),
        new Date(last).toISOString().slice(5, 16).replace('T', ' '),
        project,
        location,
        `${name} ${dimension ?? ''}`.trim(),
      ].map(printable),
    ),
  ];
  const widths = columnWidths(rows, 4);
  return rows.flatMap((row, index) => {
    const start = widths.map((size, column) => row[column]?.padEnd(size)).join('  ');
    const line = `${start}  ${row[4]}`;
    if (index === 0) return paint('bold', line);
    return line.length <= width ? line : [start.trimEnd(), ...continuation(row[4] ?? '', width)];
  });
}
