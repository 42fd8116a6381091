import type { Screen, Style } from './screen.js';
import { printable, wrap } from './text.js';

/** A title, and the paragraphs beside it. */
export type Field = readonly [title: string, text: string | readonly string[], style?: Style];

export const FIELD_WIDTH = 12;

/** A word that is longer than the line, such as a link, stays whole so that it can be copied. */
export function fieldLines(fields: readonly Field[], { width, paint }: Screen): string[] {
  return fields.flatMap(([title, text, style]) =>
    [text]
      .flat()
      .flatMap((paragraph) => wrap(printable(paragraph), width - FIELD_WIDTH))
      .map((line, index) => {
        const margin =
          index === 0 ? paint('dim', title.padEnd(FIELD_WIDTH)) : ' '.repeat(FIELD_WIDTH);
        return margin + (style ? paint(style, line) : line);
      }),
  );
}
