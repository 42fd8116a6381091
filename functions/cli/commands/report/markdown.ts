import type { ReportRow } from '../../../features/report/report.js';
import { ratioOf } from '../../../quota/quota.js';
import { someOf } from '../../../run/wording.js';
import { markdownTable, markdownText } from '../../output/markdown.js';
import { displayNameOf } from '../../output/quota.js';
import type { Column } from '../../output/table.js';
import { fullnessOf, numberText, type ReportDocument } from './document.js';

/** Without `--top`: a chat message or a job summary has a size limit. */
export const MARKDOWN_ROWS = 50;
const SUBJECTS_SHOWN = 10;
const BAR_WIDTH = 10;

const OWNER: Column<ReportRow> = { title: 'Owner', text: ({ owner }) => owner ?? '' };
const COLUMNS: readonly Column<ReportRow>[] = [
  { title: 'Full', text: (quota) => `${barOf(ratioOf(quota))} ${fullnessOf(quota)}` },
  { title: 'Quota', text: displayNameOf },
  { title: 'Usage', alignRight: true, text: ({ usage }) => numberText(usage) },
  { title: 'Limit', alignRight: true, text: ({ limit }) => numberText(limit) },
  { title: 'Project', text: ({ project }) => project },
  { title: 'Location', text: ({ location }) => location },
];

export function markdownLines(document: ReportDocument): string[] {
  const { time, scope, failures, counts, quotas, shortened, hasOwner } = document;
  const unread = failures.map(({ what, subjects, fix }) => {
    const where = subjects.length > 0 ? ` (${someOf(subjects, SUBJECTS_SHOWN)})` : '';
    return `> - ${markdownText(`${what}${where}${fix ? `. ${fix}` : ''}`)}`;
  });
  const totals = counts
    .filter(({ amount }) => amount > 0)
    .map(({ amount, label }) => `**${numberText(amount)}** ${label}`);
  const blocks = [
    [`## Google Cloud quotas, ${time}`],
    unread.length > 0 ? ['> **Incomplete.** What was not read may be full.', '>', ...unread] : [],
    totals.length > 0 ? [`${totals.join(', ')}.`] : [],
    markdownTable(hasOwner ? [...COLUMNS, OWNER] : COLUMNS, quotas),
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
