import { oneLine } from './text.js';

const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };
/** An underscore inside a word means nothing, and a name reads better without backslashes. */
const MARKUP =
  /[\\`*[\]|~#@$]|(?<![a-z0-9])_|_(?![a-z0-9])|:(?=\/\/)|(?<=www)\.|^[-+=]|(?<=^\d+)[.)](?= )/gi;
/**
 * GitHub finds mentions, mail addresses, references to issues and emoji in the rendered text, where
 * no backslash is left. It leaves only code alone.
 */
const FOUND_AFTER_RENDERING = /((?:@[\w./-]+|#\d+|\bGH-\d+|:[\w+-]{1,60}:)+)/i;

/** Text from outside, as one line of GitHub's Markdown that shows the same text. */
export function markdownText(text: string): string {
  return oneLine(text)
    .split(FOUND_AFTER_RENDERING)
    .map((piece, index) => (index % 2 === 1 ? `\`${piece}\`` : escaped(piece)))
    .join('');
}

function escaped(text: string): string {
  return text
    .replace(MARKUP, '\\$&')
    .replace(/[&<>]/g, (character) => ENTITIES[character] ?? character);
}

export interface MarkdownColumn<Row> {
  readonly title: string;
  readonly alignRight?: boolean;
  /** Plain text, which the table escapes. */
  readonly cell: (row: Row) => string;
}

export function markdownTable<Row>(
  columns: readonly MarkdownColumn<Row>[],
  rows: readonly Row[],
): string[] {
  const lineOf = (cell: (column: MarkdownColumn<Row>) => string): string =>
    `| ${columns.map(cell).join(' | ')} |`;
  return [
    lineOf(({ title }) => markdownText(title)),
    lineOf(({ alignRight }) => (alignRight ? '--:' : '---')),
    ...rows.map((row) => lineOf(({ cell }) => markdownText(cell(row)))),
  ];
}
