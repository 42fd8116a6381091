import { explain as explainQuota, type Listed } from '../../../features/explain/explain.js';
import { placeOf } from '../../../inventory/catalog/mismatch.js';
import type { QuotaReference } from '../../../inventory/catalog/search.js';
import { quotaQueryOf } from '../../../inventory/query.js';
import { ALL } from '../../../quota/location.js';
import { causeOf } from '../../../run/advice.js';
import { withRun } from '../../../run/run.js';
import { count } from '../../../run/wording.js';
import { EXIT, type ExitStatus, statusOf } from '../../exit.js';
import { noteDimensions } from '../../notes.js';
import { jsonObject } from '../../output/json.js';
import { type ListFormat, listLines } from '../../output/listing.js';
import { printMismatch } from '../../output/mismatch.js';
import { PLACE_COLUMNS, QUOTA_FIELDS, USED_COLUMN } from '../../output/quota.js';
import type { Session } from '../../session.js';
import { printable } from '../../terminal/text.js';
import { explanationJson, rowOf } from './json.js';
import { explanationLines } from './text.js';

export interface ExplainOptions {
  readonly location?: string;
  /** `table`, `csv` and `markdown` only list the quotas that the selector names. */
  readonly format: 'text' | ListFormat;
}

export async function explain(
  session: Session,
  { location, format }: ExplainOptions,
  named: QuotaReference,
): Promise<ExitStatus> {
  const { config, flags, sources, terminal } = session;
  const reference = { ...named, location };
  // A file that is shared with the function must not hide the quota that was asked for.
  const regions = flags.regions ? config.regions : [ALL];
  const services = flags.services ? config.services : [ALL];
  const query = quotaQueryOf({ ...config, regions, services }, sources);
  const onlyLists = format !== 'text' && format !== 'json';
  terminal.showStatus(`Reading ${reference.project}...`);
  const result = await withRun(session, (run) =>
    explainQuota(run, query, reference, { onlyLists }),
  );

  if (result.kind === 'mismatch') printMismatch(terminal, result);
  else if (result.kind === 'listed') printList(session, result, reference, format);
  else if (format === 'json') terminal.print(jsonObject(explanationJson(result, session)));
  else terminal.print(explanationLines(result, session));
  if (result.unread) {
    const cause = causeOf(result.unread, reference.project);
    terminal.remark(`There may be more, as not everything could be read: ${cause}`);
  }
  return result.kind === 'mismatch' && result.isComplete ? EXIT.badInput : statusOf(result);
}

function printList(
  session: Session,
  { names, matches, byDimension }: Listed,
  reference: QuotaReference,
  format: ExplainOptions['format'],
): void {
  const { terminal } = session;
  const listing = { columns: [USED_COLUMN, ...PLACE_COLUMNS], fields: QUOTA_FIELDS };
  terminal.print(
    format === 'text'
      ? names.map(printable)
      : listLines<ReturnType<typeof rowOf>>(format, listing, matches.map(rowOf), terminal.stdout),
  );
  if (names.length > 1 || format === 'text') {
    terminal.remark(
      `${count(names.length, 'name')} in ${placeOf(reference)}. Give one of them to have it explained.`,
    );
  }
  noteDimensions(session, byDimension);
}
