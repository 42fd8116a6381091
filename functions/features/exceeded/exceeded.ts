import { collect } from '../../inventory/collector.js';
import type { Query } from '../../inventory/query.js';
import type { Refusal } from '../../quota/refusals.js';
import type { Run } from '../../run/run.js';

export interface Exceeded {
  /** The longest first. */
  readonly refusals: readonly Refusal[];
  readonly projects: number;
  readonly isComplete: boolean;
}

/** The quotas that refused requests within the query's `lookbackMs`. */
export async function findExceeded(
  run: Run,
  query: Query,
  onProject?: () => void,
): Promise<Exceeded> {
  const refusals: Refusal[] = [];
  const quotas = { ...query.quotas, exceeded: true, onlyRefusals: true, skipUnused: true };
  const { projects } = await collect(run, { ...query, quotas }, (result) => {
    onProject?.();
    for (const refusal of result.refusals) refusals.push(refusal);
  });
  const textOf = ({ project, location, name, dimension }: Refusal): string =>
    `${project} ${location} ${name} ${dimension}`;
  refusals.sort(
    (a, b) => b.minutes - a.minutes || b.last - a.last || (textOf(a) < textOf(b) ? -1 : 1),
  );
  return { refusals, projects, isComplete: run.failures.groups.length === 0 };
}
