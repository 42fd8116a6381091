import type { Quota } from '../../quota/quota.js';
import { selectorOf } from '../../quota/selector.js';
import { printable } from '../terminal/text.js';

export interface Short extends Pick<Quota, 'project' | 'location' | 'name' | 'dimension'> {
  readonly usage: number | undefined;
  readonly need: number;
}

/** The command that asks Google for a limit with just enough room. */
export function increaseCommand(quota: Short): string {
  const { project, location, usage = 0, need } = quota;
  return printable(
    `quota-monitor increase ${project} ${selectorOf(quota)} --location ${location} --to ${Math.ceil(usage + need)}`,
  );
}

/** A long command breaks in a way that can still be pasted. */
export function increaseLines(quota: Short, width: number): string[] {
  const line = `  ${increaseCommand(quota)}`;
  return line.length <= width ? [line] : line.replace(' --', ' \\\n    --').split('\n');
}
