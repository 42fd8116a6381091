import type { Check, CheckedQuota } from '../../../features/check/check.js';
import { type MarkdownColumn, markdownTable, markdownText } from '../../terminal/markdown.js';
import { increaseCommand } from '../increase-hint.js';
import {
  CAVEAT,
  FITS,
  headline,
  NUMBERS,
  nameOf,
  notFitting,
  outgrown,
  resourcesOf,
  shortfall,
} from './wording.js';

/** GitHub refuses a comment of more than 65,536 characters. */
const MAX_CHARACTERS = 60_000;
const MAX_ROWS = 64;
const RESOURCES_SHOWN = 3;

const COLUMNS: readonly MarkdownColumn<CheckedQuota>[] = [
  { title: 'Fits', cell: ({ verdict, reason }) => [FITS[verdict], reason ?? []].flat().join(' ') },
  { title: 'Quota', cell: nameOf },
  { title: 'Where', cell: ({ project, location }) => `${project} ${location}` },
  ...NUMBERS.map(([title, cell]) => ({ title, cell, alignRight: true })),
  { title: 'Resources', cell: (quota) => resourcesOf(quota, RESOURCES_SHOWN) },
];

/** For a comment on a pull request. A long result keeps its worst rows. */
export function checkMarkdown(check: Check, isDemo: boolean, rows = MAX_ROWS): string {
  const { quotas, unjudged } = check;
  const rest = (all: readonly unknown[]): string[] =>
    all.length > rows ? [`And ${all.length - rows} more, which \`--format json\` lists.`] : [];
  const advice = notFitting(check)
    .slice(0, rows)
    .flatMap((quota) => [
      markdownText(shortfall(quota)),
      `\`\`\`sh\n${increaseCommand(quota, isDemo)}\n\`\`\``,
    ]);
  const doubts = unjudged
    .slice(0, rows)
    .map(({ address, reason }) => `- ${markdownText(`${address}: ${reason}`)}`);

  const text = [
    `### ${headline(check)}`,
    ...(quotas.length > 0 ? [markdownTable(COLUMNS, quotas.slice(0, rows)).join('\n')] : []),
    ...rest(quotas),
    ...advice,
    ...(unjudged.length > 0 ? ['**Not judged**', doubts.join('\n'), ...rest(unjudged)] : []),
    markdownText(outgrown(check) ?? ''),
    `_${CAVEAT}_`,
  ]
    .filter(Boolean)
    .join('\n\n');
  return text.length <= MAX_CHARACTERS || rows === 0
    ? text
    : checkMarkdown(check, isDemo, Math.floor(rows / 2));
}
