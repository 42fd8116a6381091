import { type Quota, ratioOf, UNLIMITED } from '../../quota/quota.js';
import type { Screen, Style } from './screen.js';
import { continuation, printable } from './text.js';

/** The default thresholds of the alerts, which the colours follow. */
export const THRESHOLDS = { warning: 0.8, critical: 0.95 } as const;

const BAR_WIDTH = { min: 8, max: 20 } as const;
const GAP = '  ';

export type TableQuota = Pick<
  Quota,
  'project' | 'location' | 'name' | 'dimension' | 'usage' | 'limit'
> & { readonly owner?: string };

interface Row {
  readonly ratio?: number;
  readonly full: string;
  readonly used: string;
  readonly project: string;
  readonly location: string;
  /** The name, then the dimension if there is one. */
  readonly quota: string;
}

const HEADER: Row = {
  full: 'FULL',
  used: 'USED',
  project: 'PROJECT',
  location: 'LOCATION',
  quota: 'QUOTA',
};

/** Truncates nothing: a name that does not fit its column gets a marked line of its own. */
export function quotaTable(
  quotas: readonly TableQuota[],
  screen: Screen,
  hasBars: boolean,
): string[] {
  const rows = [HEADER, ...quotas.map(toRow)];
  const widest = (cell: (row: Row) => string): number =>
    rows.reduce((width, row) => Math.max(width, cell(row).length), 0);
  const fullWidth = widest((row) => row.full);
  const usedWidth = widest((row) => row.used);
  const projectWidth = widest((row) => row.project);
  const locationWidth = widest((row) => row.location);
  const quotaWidth = widest((row) => row.quota);

  const numbersWidth = fullWidth + usedWidth + 2 * GAP.length;
  const placeWidth = projectWidth + locationWidth + 2 * GAP.length;
  const spare = screen.width - numbersWidth - placeWidth - quotaWidth - 1;
  const barWidth = hasBars ? Math.min(Math.max(spare, BAR_WIDTH.min), BAR_WIDTH.max) : 0;
  const margin = (hasBars ? barWidth + 1 : 0) + numbersWidth;
  const room = screen.width - margin - placeWidth;

  function linesOf(row: Row): string[] {
    const bar = hasBars ? `${barOf(row.ratio, barWidth)} ` : '';
    const gauge = bar + row.full.padStart(fullWidth);
    const painted = row.ratio === undefined ? gauge : screen.paint(styleOf(row.ratio), gauge);
    const numbers = painted + GAP + row.used.padStart(usedWidth) + GAP;
    const place = row.project.padEnd(projectWidth) + GAP + row.location.padEnd(locationWidth) + GAP;
    if (row.quota.length <= room) return [numbers + place + row.quota];
    // With no room even for the place, it goes below too.
    const fits = margin + placeWidth - GAP.length <= screen.width;
    const first = (fits ? numbers + place : numbers).trimEnd();
    if (row === HEADER) return [first];
    const rest = fits ? row.quota : `${row.quota} in ${row.project} ${row.location}`;
    return [first, ...continuation(rest, screen.width)];
  }

  const header = linesOf(HEADER).map((line) => screen.paint('bold', line));
  return [...header, ...rows.slice(1).flatMap(linesOf)];
}

/** Rounds down, so that only a full quota shows 100%. */
export function percentOf(ratio: number): string {
  const percent = Math.floor(ratio * 100 + 1e-9);
  return percent === 0 && ratio > 0 ? '<1%' : `${percent}%`;
}

function toRow(quota: TableQuota): Row {
  const { project, location, name, dimension, usage, limit } = quota;
  const ratio = ratioOf(quota);
  return {
    ratio,
    full: ratio === undefined ? '?' : percentOf(ratio),
    used: `${usage}/${limit === UNLIMITED ? 'unlimited' : (limit ?? '?')}`,
    project: printable(quota.owner ? `${project} (${quota.owner})` : project),
    location: printable(location),
    quota: printable(dimension ? `${name} ${dimension}` : name),
  };
}

function barOf(ratio: number | undefined, width: number): string {
  if (ratio === undefined) return ' '.repeat(width);
  const eighths = Math.floor(Math.min(ratio, 1) * width * 8);
  const tip = eighths % 8 === 0 ? '' : '▏▎▍▌▋▊▉'.charAt((eighths % 8) - 1);
  return ('█'.repeat(Math.floor(eighths / 8)) + tip).padEnd(width, '·');
}

export function styleOf(ratio: number): Style {
  if (ratio >= THRESHOLDS.critical) return 'red';
  return ratio >= THRESHOLDS.warning ? 'yellow' : 'green';
}
