import { describeNotRead } from '../inventory/settings/not-read.js';
import { someOf } from '../run/wording.js';
import type { Session } from './session.js';
import { wrap } from './terminal/text.js';

/** Says on standard error where the result covers less, or more, than the user may think. */
export function noteScope(session: Session): void {
  note(
    session,
    describeNotRead(session.config, ({ key, value }) => `--${key} ${value}`.trim()),
  );
  noteAddedProjects(session);
}

export function noteAddedProjects(session: Session): void {
  const { projects = [], discovery_root: roots } = session.config;
  if (
    !session.flags.projects ||
    session.flags.discovery_root ||
    projects.length === 0 ||
    roots.length === 0
  )
    return;
  note(session, [
    `${someOf(projects)} was added to all projects below ${someOf(roots)}, the discovery_root of --config. To read it alone, add --no-discovery-root.`,
  ]);
}

function note({ terminal }: Session, notes: readonly string[]): void {
  const { paint, width } = terminal.stderr;
  terminal.note(notes.flatMap((text) => wrap(text, width)).map((line) => paint('dim', line)));
}
