import { printable } from './text.js';

/** A word that a shell passes on as it is. */
export function shellWord(text: string): string {
  return /^[\w.:@/+%-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** A word, or a flag with its value. */
export type CommandPart = string | readonly string[];

/** A command to paste. Lines break between its parts. */
export function commandLines(
  parts: readonly CommandPart[],
  width: number,
  indent = '  ',
): string[] {
  const lines = [`${indent}quota-monitor`];
  for (const part of parts) {
    const text = printable([part].flat().map(shellWord).join(' '));
    const last = lines.pop() ?? '';
    if (`${last} ${text} \\`.length <= width) lines.push(`${last} ${text}`);
    else lines.push(`${last} \\`, `${indent}  ${text}`);
  }
  return lines;
}
