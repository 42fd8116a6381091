import type { RoomNeed } from '../../features/room/needs.js';
import type { Place } from '../../features/room/places.js';
import { findRoom, type Room } from '../../features/room/room.js';
import { queryOf } from '../../inventory/query.js';
import { UNLIMITED } from '../../quota/quota.js';
import { selectorOf } from '../../quota/selector.js';
import { withRun } from '../../run/run.js';
import { count, someOf } from '../../run/wording.js';
import { EXIT, type ExitStatus } from '../exit.js';
import { noteAddedProjects } from '../notes.js';
import type { Session } from '../session.js';
import { columnWidths } from '../terminal/columns.js';
import { jsonArray } from '../terminal/json.js';
import { withProgress } from '../terminal/progress.js';
import type { Screen } from '../terminal/screen.js';
import { printable, wrap } from '../terminal/text.js';
import { increaseLines } from './increase-hint.js';

export interface RoomOptions {
  readonly format: 'table' | 'json';
  readonly top?: number;
}

const LINES_AROUND_TABLE = 8;
const MIN_PLACES = 3;

export async function room(
  session: Session,
  { format, top }: RoomOptions,
  needs: readonly RoomNeed[],
): Promise<ExitStatus> {
  const { config, sources, terminal, isDemo = false } = session;
  const query = queryOf({ ...config, owner_label: undefined }, sources);
  const found = await withRun(session, (run) =>
    withProgress(terminal, (onProject) => findRoom(run, query, needs, onProject)),
  );

  const { places, isComplete, unsureProjects } = found;
  const screen = terminal.stdout;
  const shown = places.slice(0, top ?? (format === 'table' ? screenful(places, screen) : Infinity));
  if (format === 'json') terminal.print(jsonArray(shown.map(toRow)));
  else if (shown.length > 0) terminal.print(table(shown, screen));
  noteAddedProjects(session);
  terminal.note(remarks(found, shown.length, terminal.stderr.width, isDemo));

  if (!isComplete) return EXIT.incomplete;
  if (places.length > 0) return EXIT.done;
  return unsureProjects > 0 ? EXIT.incomplete : EXIT.quotaInTheWay;
}

function toRow({ project, location, quotas }: Place): object {
  return {
    project,
    location,
    quotas: quotas.map(({ name, dimension, usage, limit, need }) => ({
      quota_name: name,
      dimension: dimension ?? null,
      usage,
      limit: limit === UNLIMITED ? null : limit,
      need,
    })),
  };
}

function remarks(found: Room, shown: number, width: number, isDemo: boolean): string[] {
  const { places, closest, projects, unmatched, unsureProjects, isComplete } = found;
  const say = (text: string): string[] => wrap(printable(text), width);
  const scope = count(projects, 'project');
  const lines: string[] = [];
  const tightest = closest?.quotas[0];
  if (places.length > 0) {
    const more = shown < places.length ? '; --top all shows them all' : '';
    lines.push(...say(`Room in ${count(places.length, 'place')}, of ${scope}${more}.`));
    lines.push(...say('Quota is not capacity: a zone can still be out of stock.'));
  } else {
    const absent =
      unmatched.length > 0 ? ` No quota that was read matches ${someOf(unmatched)}.` : '';
    lines.push(...say(`No room was found in ${scope}.${absent}`));
  }
  if (places.length === 0 && closest && tightest) {
    const { usage, limit = 0, need } = tightest;
    lines.push(
      ...say(
        `The closest is ${closest.project} ${closest.location}, where ${selectorOf(tightest)} is short by ${usage + need - limit}:`,
      ),
      ...increaseLines(tightest, width, isDemo),
    );
  }
  if (unsureProjects > 0) {
    lines.push(
      ...say(
        `Some quotas of ${count(unsureProjects, 'project')} are not known, so there may be more.`,
      ),
    );
  } else if (!isComplete) {
    lines.push(...say('Incomplete: not everything that was asked for could be read.'));
  }
  return lines;
}

function screenful(places: readonly Place[], screen: Screen): number {
  if (!screen.isTerminal) return Infinity;
  let rows = Math.min(places.length, screen.height);
  const space = screen.height - LINES_AROUND_TABLE;
  while (rows > MIN_PLACES && table(places.slice(0, rows), screen).length > space) rows--;
  return rows;
}

/** A line for each place, and below it one for each of its quotas. */
function table(places: readonly Place[], { paint }: Screen): string[] {
  const cellsOf = ({ usage, limit = 0, need }: Place['quotas'][number]): string[] =>
    [limit - usage, need, usage, limit].map((amount) =>
      amount === UNLIMITED ? 'any' : `${amount}`,
    );
  const header = ['FREE', 'NEED', 'USAGE', 'LIMIT'];
  const rows = places.flatMap(({ quotas }) => quotas.map(cellsOf));
  const widths = columnWidths([header, ...rows], header.length);
  const line = (cells: string[], name: string): string =>
    `  ${cells.map((cell, column) => cell.padStart(widths[column] ?? 0)).join('  ')}  ${printable(name)}`;
  return [
    paint('dim', line(header, 'QUOTA')),
    ...places.flatMap(({ project, location, quotas }) => [
      paint('bold', printable(`${project} ${location}`)),
      ...quotas.map((quota) =>
        line(cellsOf(quota), `${quota.name} ${quota.dimension ?? ''}`.trim()),
      ),
    ]),
  ];
}
