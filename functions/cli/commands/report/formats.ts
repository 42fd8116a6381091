import type { ReportRow } from '../../../features/report/report.js';
import { ratioOf, UNLIMITED } from '../../../quota/quota.js';
import { jsonArray } from '../../terminal/json.js';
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
type Row = Record<(typeof COLUMNS)[number] | 'owner', Cell>;

export function jsonLines(quotas: readonly ReportRow[], hasOwner: boolean): string[] {
  return jsonArray(quotas.map(toRow), columnsOf(hasOwner));
}

export function csvLines(quotas: readonly ReportRow[], hasOwner: boolean): string[] {
  const columns = columnsOf(hasOwner);
  const rows = quotas.map(toRow).map((row) => columns.map((column) => csvCell(row[column])));
  return [columns, ...rows].map((cells) => cells.join(','));
}

function columnsOf(hasOwner: boolean): (keyof Row)[] {
  return hasOwner ? [...COLUMNS, 'owner'] : [...COLUMNS];
}

export function toRow(quota: ReportRow): Row {
  const { project, location, name, dimension, usage, limit } = quota;
  return {
    project,
    location,
    quota_name: name,
    dimension: dimension || null,
    usage,
    limit: limit === UNLIMITED ? null : (limit ?? null),
    ratio: ratioOf(quota) ?? null,
    owner: quota.owner ?? null,
  };
}

function csvCell(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  // A spreadsheet runs what starts like a formula, quoted or not, and some split at a semicolon.
  const text = printable(cell).replace(/(^|;)(?=\s*[=+\-@＝＋－＠])/g, "$1'");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
