import { type Quota, ratioOf, UNLIMITED } from '../../../quota/quota.js';
import { printable } from '../../terminal/text.js';

const COLUMNS = [
  'project',
  'location',
  'quota_name',
  'dimension',
  'usage',
  'limit',
  'ratio',
] as const;

type Cell = string | number | null;
type Row = Record<(typeof COLUMNS)[number], Cell>;

/** An array with one object a line. */
export function jsonLines(quotas: readonly Quota[]): string[] {
  if (quotas.length === 0) return ['[]'];
  const objects = quotas.map((quota) => printable(JSON.stringify(toRow(quota))));
  return ['[', `  ${objects.join(',\n  ')}`, ']'];
}

export function csvLines(quotas: readonly Quota[]): string[] {
  const rows = quotas.map(toRow).map((row) => COLUMNS.map((column) => csvCell(row[column])));
  return [COLUMNS, ...rows].map((cells) => cells.join(','));
}

function toRow(quota: Quota): Row {
  const { project, location, name, dimension, usage, limit } = quota;
  return {
    project,
    location,
    quota_name: name,
    dimension: dimension || null,
    usage,
    limit: limit === UNLIMITED ? null : (limit ?? null),
    ratio: ratioOf(quota) ?? null,
  };
}

function csvCell(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  // A spreadsheet runs what starts like a formula, quoted or not, and some split at a semicolon.
  const text = printable(cell).replace(/(^|;)(?=\s*[=+\-@＝＋－＠])/g, "$1'");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
