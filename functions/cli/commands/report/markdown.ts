import type { ReportRow } from '../../../features/report/report.js';
import { ratioOf } from '../../../quota/quota.js';
import { someOf } from '../../../run/wording.js';
import { type MarkdownColumn, markdownTable, markdownText } from '../../terminal/markdown.js';
import { amountText, fullnessOf, labelOf, type ReportDocument } from './document.js';

/** Without `--top`: a chat message or a job summary has a size limit. */
export const MARKDOWN_ROWS = 50;
const SUBJECTS_SHOWN = 10;
const BAR_WIDTH = 10;

const OWNER: MarkdownColumn<ReportRow> = { title: 'Owner', cell: ({ owner }) => owner ?? '' };
const COLUMNS: readonly MarkdownColumn<ReportRow>[] = [
  { title: 'Full', cell: (quota) => `${barOf(ratioOf(quota))} ${fullnessOf(quota)}` },
  { title: 'Quota', cell: labelOf },
  { title: 'Usage', alignRight: true, cell: ({ usage }) => amountText(usage) },
  { title: 'Limit', alignRight: true, cell: ({ limit }) => amountText(limit) },
  { title: 'Project', cell: ({ project }) => project },
  { title: 'Location', cell: ({ location }) => location },
];

export function markdownLines(document: ReportDocument): string[] {
  const { time, scope, failures, counts, quotas, shortened, hasOwner } = document;
  const unread = failures.map(({ what, subjects, fix }) => {
    const where = subjects.length > 0 ? ` (${someOf(subjects, SUBJECTS_SHOWN)})` : '';
    return `> - ${markdownText(`${what}${where}${fix ? `. ${fix}` : ''}`)}`;
  });
  const totals = counts
    .filter(({ amount }) => amount > 0)
    .map(({ amount, label }) => `**${amountText(amount)}** ${label}`);
  const blocks = [
    [`## Google Cloud quotas, ${time}`],
    unread.length > 0 ? ['> **Incomplete.** What was not read may be full.', '>', ...unread] : [],
    totals.length > 0 ? [`${totals.join(', ')}.`] : [],
    quotas.length > 0 ? markdownTable(hasOwner ? [...COLUMNS, OWNER] : COLUMNS, quotas) : [],
    [markdownText([shortened ?? [], scope].flat().join(' '))],
  ];
  return blocks
    .filter((lines) => lines.length > 0)
    .flatMap((lines, index) => (index > 0 ? ['', ...lines] : lines));
}

function barOf(ratio: number | undefined): string {
  if (ratio === undefined) return '';
  return '█'.repeat(Math.floor(Math.min(ratio, 1) * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
}
