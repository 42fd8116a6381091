import type { NeededQuota, Place } from '../../analysis/room.js';
import type { RoomNeeds } from '../../features/room/needs.js';
import { findRoom, type Room } from '../../features/room/room.js';
import { selectorText } from '../../quota/selector.js';
import { count, someOf } from '../../run/wording.js';
import { readEstate } from '../estate.js';
import { type ExitStatus, statusOf } from '../exit.js';
import { noteAddedProjects, noteDimensions } from '../notes.js';
import { commandLines } from '../output/command-line.js';
import { jsonArray } from '../output/json.js';
import {
  type ListFormat,
  type Listing,
  listLines,
  type RowFields,
  recordOf,
} from '../output/listing.js';
import { adviceOn, unlistedWarning } from '../output/proposal.js';
import {
  amountJson,
  amountText,
  NAME_FIELDS,
  PLACE_COLUMNS,
  PLACE_FIELDS,
  QUOTA_COLUMN,
} from '../output/quota.js';
import { type Column, screenful, tableLines } from '../output/table.js';
import type { Session } from '../session.js';

export interface RoomOptions {
  readonly format: ListFormat;
  readonly top?: number;
}

const NUMBERS = Object.entries({
  Free: 'headroom',
  Need: 'need',
  Usage: 'usage',
  Limit: 'limit',
} as const).map(
  ([title, field]): Column<NeededQuota> => ({
    title,
    text: (quota) => amountText(quota[field]),
    alignRight: true,
  }),
);
const AMOUNT_FIELDS: RowFields<NeededQuota> = {
  usage: ({ usage }) => usage,
  limit: ({ limit }) => amountJson(limit),
  need: ({ need }) => need,
};
/** A row for each quota of each place. */
const FLAT: Listing<NeededQuota> = {
  columns: [...NUMBERS, ...PLACE_COLUMNS],
  fields: { ...PLACE_FIELDS, ...AMOUNT_FIELDS },
};

export async function room(
  session: Session,
  { format, top }: RoomOptions,
  needs: RoomNeeds,
): Promise<ExitStatus> {
  const { terminal } = session;
  const found = await readEstate(session, (run, query, onProject) =>
    findRoom(run, query, needs, onProject),
  );

  const screen = terminal.stdout;
  const table = (places: readonly Place[]): string[] =>
    tableLines<NeededQuota>(
      {
        columns: [...NUMBERS, QUOTA_COLUMN],
        heading: ({ project, location }) => `${project} ${location}`,
      },
      places.flatMap(({ quotas }) => quotas),
      screen,
    );
  const fitting = format === 'table' ? screenful(found.places, screen, table) : Infinity;
  const shown = found.places.slice(0, top ?? fitting);
  if (format === 'table') terminal.print(table(shown));
  else if (format === 'json') terminal.print(jsonArray(shown.map(placeJson)));
  else
    terminal.print(
      listLines(
        format,
        FLAT,
        shown.flatMap(({ quotas }) => quotas),
        screen,
      ),
    );

  noteAddedProjects(session);
  printRemarks(session, found, shown.length);
  return statusOf({ isComplete: found.answer !== 'cannot-tell' }, found.answer === 'no-room');
}

function placeJson({ project, location, quotas }: Place): object {
  const fields = { ...NAME_FIELDS, ...AMOUNT_FIELDS };
  return { project, location, quotas: quotas.map((quota) => recordOf(fields, quota)) };
}

function printRemarks(session: Session, found: Room, shown: number): void {
  const { terminal, isDemo } = session;
  const { places, shortfalls, unmatched, byDimension, unsureProjects } = found;
  for (const quota of found.unlisted) terminal.warn(unlistedWarning(quota));
  const scope = count(found.projects, 'project');
  if (places.length > 0) {
    const more = shown < places.length ? '; --top all shows them all' : '';
    terminal.remark(`Room in ${count(places.length, 'place')}, of ${scope}${more}.`);
    terminal.remark('Quota is not capacity: a zone can still be out of stock.');
  } else {
    const absent =
      unmatched.length > 0 ? ` No quota that was read matches ${someOf(unmatched)}.` : '';
    terminal.remark(`No room was found in ${scope}.${absent}`);
  }
  for (const [index, { missing, proposal }] of shortfalls.entries()) {
    const { quota } = proposal;
    const opening =
      index === 0 ? `The closest is ${quota.project} ${quota.location}, where` : 'There,';
    const { text, commands } = adviceOn(proposal);
    terminal.remark(`${opening} ${selectorText(quota)} is short by ${missing}. ${text}`);
    terminal.note(commands.flatMap((one) => commandLines(one, terminal.stderr.width, isDemo)));
  }
  noteDimensions(session, byDimension);
  if (unsureProjects > 0) {
    terminal.remark(
      `Some quotas of ${count(unsureProjects, 'project')} are not known, so there may be more.`,
    );
  } else if (!found.isComplete) {
    terminal.remark('Incomplete: not everything that was asked for could be read.');
  }
}
