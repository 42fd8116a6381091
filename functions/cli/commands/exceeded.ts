import { findExceeded } from '../../features/exceeded/exceeded.js';
import type { Refusal } from '../../quota/refusals.js';
import { count } from '../../run/wording.js';
import { readEstate, whereFound } from '../estate.js';
import { type ExitStatus, statusOf } from '../exit.js';
import { noteScope } from '../notes.js';
import { type ListFormat, type Listing, listLines } from '../output/listing.js';
import { minuteOf, PLACE_COLUMNS, PLACE_FIELDS } from '../output/quota.js';
import type { Session } from '../session.js';

const LISTING: Listing<Refusal> = {
  columns: [
    { title: 'Minutes', text: ({ minutes }) => `${minutes}`, alignRight: true },
    { title: 'Last (UTC)', text: ({ last }) => minuteOf(last).slice('YYYY-'.length) },
    ...PLACE_COLUMNS,
  ],
  fields: {
    ...PLACE_FIELDS,
    minutes: ({ minutes }) => minutes,
    last: ({ last }) => new Date(last).toISOString(),
  },
};

export async function exceeded(
  session: Session,
  { format }: { format: ListFormat },
): Promise<ExitStatus> {
  const { config, terminal } = session;
  const found = await readEstate(session, findExceeded);
  const { refusals } = found;

  terminal.print(listLines(format, LISTING, refusals, terminal.stdout));
  noteScope(session, ['rates', 'exceeded', 'ip_ranges', 'forecast']);
  const what = refusals.length > 0 ? count(refusals.length, 'quota') : 'No quota';
  terminal.remark(`${what} refused requests in the last ${config.lookback} ${whereFound(found)}`);
  return statusOf(found, refusals.length > 0);
}
