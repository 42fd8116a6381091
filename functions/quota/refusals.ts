import { type ComputeApiNames, nameOfRefused } from './compute-names.js';
import type { Definitions } from './definitions.js';
import { groupBy } from './group.js';
import { dimensionLabel, metricAt, type QuotaKey } from './identity.js';

/** When Google refused requests because of one limit, as a source yields it. */
export interface RefusedMinutes {
  /** Google does not say whether the quota is a rate; its limit's definition does. */
  readonly key: QuotaKey;
  readonly quotaId?: string;
  /** The end of each minute with a refusal, in epoch milliseconds. */
  readonly minutes: readonly number[];
}

/** A quota that refused requests, named as its usage is. */
export interface Refusal {
  readonly project: string;
  readonly location: string;
  readonly name: string;
  readonly dimension?: string;
  readonly minutes: number;
  /** Epoch milliseconds. */
  readonly last: number;
}

/** A minute counts once for a quota, however many of its limits refused in it. */
export function joinRefusals(
  all: readonly RefusedMinutes[],
  definitions: Definitions,
  computeApi: ComputeApiNames,
): Refusal[] {
  const families = new Set(
    all.filter(({ key }) => key.form === 'family').map(({ key }) => metricAt(key)),
  );
  const named = all
    .filter(({ key }) => key.form === 'family' || !families.has(metricAt(key)))
    .map((refused) => {
      const windowSeconds = definitions.windowOf(refused);
      const fallback =
        windowSeconds && refused.key.kind === 'allocation' ? 'rate' : refused.key.kind;
      const key = { ...refused.key, kind: definitions.of(refused)?.kind ?? fallback };
      const name = nameOfRefused(key, refused.quotaId, computeApi);
      return { ...refused, name, dimension: dimensionLabel(key, windowSeconds) };
    });

  const groups = groupBy(
    named,
    ({ key, name, dimension }) => `${key.location} ${name} ${dimension}`,
  );
  return [...groups.values()].map((group) => {
    const [{ key, name, dimension }] = group;
    const minutes = [...new Set(group.flatMap((one) => one.minutes))];
    const last = minutes.reduce((a, b) => Math.max(a, b));
    return {
      project: key.project,
      location: key.location,
      name,
      dimension,
      minutes: minutes.length,
      last,
    };
  });
}
