import type { Quota } from '../../quota/quota.js';
import { selectorOf } from '../../quota/selector.js';
import { commandLines } from '../terminal/command-line.js';

export interface Short extends Pick<Quota, 'project' | 'location' | 'name' | 'dimension'> {
  readonly usage: number | undefined;
  readonly need: number;
}

/** The command that asks Google for a limit with just enough room. The demo's stays in the demo. */
export function increaseCommand(quota: Short, isDemo: boolean): string {
  const { project, location, usage = 0, need } = quota;
  const flags = ['--location', location, '--to', `${Math.ceil(usage + need)}`];
  const words = ['increase', project, selectorOf(quota), ...flags, ...(isDemo ? ['--demo'] : [])];
  return commandLines(words, Infinity, '').join('');
}

/** A long command breaks in a way that can still be pasted. */
export function increaseLines(quota: Short, width: number, isDemo: boolean): string[] {
  const line = `  ${increaseCommand(quota, isDemo)}`;
  return line.length <= width ? [line] : line.replace(' --', ' \\\n    --').split('\n');
}
