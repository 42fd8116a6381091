import { Doubt, orDoubt } from './doubt.js';
import type { Pool } from './pools.js';

export interface Demand {
  readonly pool: Pool;
  readonly amount: number;
  /**
   * Set if the amount may not be taken at all. It then counts in no figure, and its resource is
   * unjudged, for this reason, only if the quota has no room for it.
   */
  readonly unsure?: string;
}

/** What something takes, as far as that can be worked out. */
export type Uses = readonly (Demand | Doubt)[];

export const take = (pool: Pool, amount = 1): Uses => (amount > 0 ? [{ pool, amount }] : []);

/** Keeps a doubt about one part of a resource from hiding the other parts. */
export function part(work: () => Uses): Uses {
  const uses = orDoubt(work);
  return uses instanceof Doubt ? [uses] : uses;
}

export function times(count: number, uses: Uses): Uses {
  if (count <= 0) return [];
  return uses.map((use) =>
    use instanceof Doubt
      ? new Doubt(use.reason, use.about, use.amount * count)
      : { ...use, amount: use.amount * count },
  );
}

export function perhaps(unsure: string, uses: Uses): Uses {
  return uses.map((use) => (use instanceof Doubt ? use : { ...use, unsure }));
}

export const demandsIn = (uses: Uses): Demand[] =>
  uses.filter((use): use is Demand => !(use instanceof Doubt));
export const doubtsIn = (uses: Uses): Doubt[] => uses.filter((use) => use instanceof Doubt);
