import type { Filling } from '../../../analysis/forecast/forecast.js';
import type { FillingQuota } from '../../../features/forecast/forecast.js';
import { columnWidths } from '../../terminal/columns.js';
import type { Screen } from '../../terminal/screen.js';
import { printable } from '../../terminal/text.js';

const HEADER = ['DAYS', 'RANGE', 'USED', 'PROJECT', 'LOCATION', 'QUOTA'];
const NUMBER_COLUMNS = 3;
const GAP = '  ';
/** An increase can take days, so a week is already late. */
const URGENT_DAYS = { red: 7, yellow: 30 } as const;

/** Whole days, rounded outwards. */
export function rangeText({ earliest, latest }: Filling): string {
  if (latest === 0) return 'now';
  return `${Math.floor(earliest)}-${latest === null ? 'never' : Math.ceil(latest)}`;
}

/** Truncates nothing: the cells that do not fit go on a marked line below. */
export function forecastTable(
  filling: readonly FillingQuota[],
  { width, paint }: Screen,
): string[] {
  const rows = [HEADER, ...filling.map(cellsOf)];
  const widths = columnWidths(rows, HEADER.length);
  const padded = (cell: string, column: number): string =>
    column < NUMBER_COLUMNS ? cell.padStart(widths[column] ?? 0) : cell.padEnd(widths[column] ?? 0);

  return rows.flatMap((row, index) => {
    const lineOf = (columns: number): string =>
      row.slice(0, columns).map(padded).join(GAP).trimEnd();
    let columns = row.length;
    while (columns > NUMBER_COLUMNS && lineOf(columns).length > width) columns--;
    const lines = [lineOf(columns)];
    if (columns < row.length) lines.push(`      ↳ ${row.slice(columns).join(GAP)}`);

    const days = filling[index - 1]?.forecast.days;
    if (days === undefined) return lines.map((line) => paint('bold', line));
    if (days > URGENT_DAYS.yellow) return lines;
    const [first = '', ...rest] = lines;
    const style = days <= URGENT_DAYS.red ? 'red' : 'yellow';
    return [paint(style, first.slice(0, widths[0])) + first.slice(widths[0]), ...rest];
  });
}

function cellsOf({ quota, forecast }: FillingQuota): string[] {
  const { project, owner, location, name, dimension, usage, limit } = quota;
  return [
    `${Math.round(forecast.days)}`,
    rangeText(forecast),
    `${usage}/${limit}`,
    owner ? `${project} (${owner})` : project,
    location,
    dimension ? `${name} ${dimension}` : name,
  ].map(printable);
}
