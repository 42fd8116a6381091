import { type Forecast, MIN_HISTORY_DAYS } from '../../../analysis/forecast/forecast.js';
import {
  type EstateForecast,
  type FillingQuota,
  forecastEstate,
} from '../../../features/forecast/forecast.js';
import { queryOf } from '../../../inventory/query.js';
import { withRun } from '../../../run/run.js';
import { count } from '../../../run/wording.js';
import { EXIT, type ExitStatus } from '../../exit.js';
import { noteAddedProjects } from '../../notes.js';
import type { Session } from '../../session.js';
import { jsonArray } from '../../terminal/json.js';
import { withProgress } from '../../terminal/progress.js';
import { printable, wrap } from '../../terminal/text.js';
import { toRow } from '../report/formats.js';
import { forecastTable } from './table.js';

export interface ForecastOptions {
  readonly format: 'table' | 'json';
  /** In days. */
  readonly within: number;
}

/** The states in which a quota may be filling unseen, or is full already. */
const NOT_FORECAST: readonly [Forecast['state'], why: string][] = [
  ['full', 'already full'],
  ['too-little-history', `too little history, under ${MIN_HISTORY_DAYS} days`],
  ['no-history', 'no history in Cloud Monitoring'],
  ['unknown-limit', 'no known limit'],
];

export async function forecast(
  session: Session,
  { format, within }: ForecastOptions,
): Promise<ExitStatus> {
  const { config, sources, terminal } = session;
  // As in `report`, only the flag adds the field.
  const hasOwner = Boolean(session.flags.owner_label);
  const query = queryOf(hasOwner ? config : { ...config, owner_label: undefined }, sources);
  const found = await withRun(session, (run) =>
    withProgress(terminal, (onProject) => forecastEstate(run, query, onProject)),
  );
  const soon = found.filling.filter(({ forecast }) => forecast.days <= within);

  if (format === 'json') terminal.print(jsonArray(soon.map((one) => toJson(one, hasOwner))));
  else if (soon.length > 0) terminal.print(forecastTable(soon, terminal.stdout));
  noteAddedProjects(session);
  const { width, paint } = terminal.stderr;
  terminal.note(wrap(conclusion(found, soon.length, within), width));
  terminal.note(notForecast(found, width).map((line) => paint('dim', line)));
  return found.isComplete ? EXIT.done : EXIT.incomplete;
}

function toJson(
  { quota, forecast: { days, earliest, latest } }: FillingQuota,
  hasOwner: boolean,
): object {
  const { owner, ...fields } = toRow(quota);
  return { ...fields, days, earliest, latest, ...(hasOwner && { owner }) };
}

function conclusion(
  { filling, others, projects, isComplete }: EstateForecast,
  soon: number,
  within: number,
): string {
  const judged = filling.length + (others.get('not-growing')?.count ?? 0);
  const where = count(projects, 'project');
  const later = filling.length - soon;
  return [
    judged === 0
      ? `No quota in ${where} could be forecast.`
      : `Of ${count(judged, 'quota')} forecast in ${where}, ${soon === 0 ? 'none fills' : count(soon, 'fills', 'fill')} within ${count(within, 'day')}${later > 0 ? `, and ${count(later, 'fills', 'fill')} later` : ''}.`,
    ...(isComplete ? [] : ['Incomplete: what was not read may be filling.']),
  ].join(' ');
}

function notForecast({ others }: EstateForecast, width: number): string[] {
  const lines = NOT_FORECAST.flatMap(([state, why]) => {
    const found = others.get(state);
    if (!found) return [];
    const names = found.count === 1 ? found.examples : `such as ${found.examples.join(', ')}`;
    const text = printable(`${count(found.count, 'quota')}: ${why} (${names})`);
    return wrap(text, width - 4).map((line, index) => (index === 0 ? '  ' : '    ') + line);
  });
  return lines.length > 0 ? ['Not forecast:', ...lines] : [];
}
