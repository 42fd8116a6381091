// Where in one project some needs fit at once.

import { nameForSelector, type Pool, projectCap } from '../../analysis/pools.js';
import type { Demand } from '../../analysis/uses.js';
import { GLOBAL, type Quota } from '../../quota/quota.js';
import { selects } from '../../quota/selector.js';
import { isRead, type ProjectQuotas, roomIn } from '../check/project-quotas.js';
import type { RoomNeed } from './needs.js';

export const CAPS = { gpus: projectCap('gpus_all_regions'), cpus: projectCap('cpus_all_regions') };

export interface Place {
  readonly project: string;
  readonly location: string;
  /** The tightest first. */
  readonly quotas: readonly (Quota & { readonly need: number })[];
  /** How many times over the needs fit. Below 1 they do not. */
  readonly times: number;
  /** A quota that applies is not known, so there may be less room than `times` says. */
  readonly isUnsure: boolean;
}

export interface Wants {
  readonly selectors: readonly RoomNeed[];
  readonly demands: readonly Demand[];
  readonly isOffered: (region: string) => boolean;
}

/** Leaves out the regions that lack a quota or a machine type altogether. */
export function placesIn(project: ProjectQuotas, wants: Wants): Place[] {
  const matches = wants.selectors.map(({ what, amount }) => {
    // Room for a commitment starts no VM, so a glob such as `*t4*` does not mean it.
    const all = project.all.filter(
      (quota) => selects(what, quota) && (!isCommitment(quota) || what.includes('commit')),
    );
    // `*gpu*` means a GPU of the region, not the cap on all regions.
    const regional = all.filter(({ location }) => location !== GLOBAL);
    const isGlobal = all.length > 0 && regional.length === 0;
    const gap = project.gapFor({ ...nameForSelector(what), isGlobal });
    return { amount, isGlobal, quotas: isGlobal ? all : regional, hasGap: gap !== undefined };
  });

  function placeAt(location: string): Place[] {
    const needs = new Map<Quota, number>();
    let [isUnsure, isAbsent] = [false, false];
    const left = (quota: Quota): number => (roomIn(quota) ?? -Infinity) - (needs.get(quota) ?? 0);
    const add = (quota: Quota, amount: number): void =>
      void needs.set(quota, (needs.get(quota) ?? 0) + amount);
    const draw = (pool: Pool, amount: number): void => {
      for (const quota of project.resolve(pool, location)) {
        if (isRead(quota)) add(quota, amount);
        else if (quota.isAbsent) isAbsent = true;
        else isUnsure = true;
      }
    };

    for (const { pool, amount } of wants.demands) draw(pool, amount);
    for (const { amount, isGlobal, quotas, hasGap } of matches) {
      // Of several quotas that a selector names, any one will do.
      const here = quotas.filter((quota) => isGlobal || quota.location === location);
      const [best] = here.sort((a, b) => left(b) - left(a) || 0);
      if (best) add(best, amount);
      else if (hasGap) isUnsure = true;
      else isAbsent = true;
      const cap = best && capOf(best);
      if (cap) draw(cap, amount);
    }
    if (isAbsent) return [];

    const timesOf = (quota: Place['quotas'][number]): number =>
      (roomIn(quota) ?? Infinity) / quota.need;
    const quotas = [...needs]
      .map(([quota, need]) => ({ ...quota, need }))
      .sort((a, b) => timesOf(a) - timesOf(b) || 0);
    isUnsure ||= quotas.some(({ limit }) => limit === undefined);
    const times = quotas[0] ? timesOf(quotas[0]) : Infinity;
    return [{ project: project.id, location, quotas, times, isUnsure }];
  }

  if (wants.demands.length === 0 && matches.every(({ isGlobal }) => isGlobal))
    return placeAt(GLOBAL);
  const regions = new Set(project.all.map(({ location }) => location));
  return [...regions].filter((one) => one !== GLOBAL && wants.isOffered(one)).flatMap(placeAt);
}

const isCommitment = ({ name }: Pick<Quota, 'name'>): boolean => name.startsWith('committed_');

/** The project-wide cap that a regional quota of CPUs or GPUs also counts in. */
function capOf({ name, location }: Quota): Pool | undefined {
  if (location === GLOBAL || isCommitment({ name })) return undefined;
  const [, kind] = /(?:^|_)(cpus|gpus)(?:$|_per_(?:vm|gpu)_family$)/.exec(name) ?? [];
  return kind === 'cpus' || kind === 'gpus' ? CAPS[kind] : undefined;
}
