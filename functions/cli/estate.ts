// What the commands that read many projects share.

import type { Coverage } from '../inventory/coverage.js';
import { type Query, queryOf } from '../inventory/query.js';
import { type Run, withRun } from '../run/run.js';
import { count } from '../run/wording.js';
import type { Session } from './session.js';
import { withProgress } from './terminal/progress.js';

/** Runs a feature on the session's projects, and shows its progress. Owners are looked up only if they are shown. */
export function readEstate<T>(
  session: Session,
  read: (run: Run, query: Query, onProject: () => void) => Promise<T>,
  { hasOwner = false } = {},
): Promise<T> {
  const { config, sources, terminal } = session;
  const query = queryOf(hasOwner ? config : { ...config, owner_label: undefined }, sources);
  return withRun(session, (run) =>
    withProgress(terminal, (onProject) => read(run, query, onProject)),
  );
}

/** Ends a sentence that says what was found. */
export function whereFound({ isComplete, projects }: Coverage): string {
  return isComplete
    ? `in ${count(projects, 'project')}.`
    : 'in what could be read; the result is incomplete.';
}
