import { describeNotRead } from '../inventory/settings/not-read.js';
import { someOf } from '../run/wording.js';
import type { Session } from './session.js';
import { wrap } from './terminal/text.js';

/** Says on standard error where the result covers less, or more, than the user may think. */
export function noteScope({ config, flags, terminal }: Session): void {
  const notes = describeNotRead(config, ({ key, value }) => `--${key} ${value}`.trim());
  const { projects = [], discovery_root: roots } = config;
  if (flags.projects && !flags.discovery_root && projects.length > 0 && roots.length > 0) {
    notes.push(
      `${someOf(projects)} was added to all projects below ${someOf(roots)}, the discovery_root of --config. To read it alone, add --no-discovery-root.`,
    );
  }
  const { paint, width } = terminal.stderr;
  terminal.note(notes.flatMap((note) => wrap(note, width)).map((line) => paint('dim', line)));
}
