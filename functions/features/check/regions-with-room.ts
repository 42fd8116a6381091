import { nameForSelector } from '../../analysis/pools.js';
import type { QuotaQuery } from '../../inventory/query.js';
import { GLOBAL, type Quota } from '../../quota/quota.js';
import { selectorOf } from '../../quota/selector.js';
import type { Run } from '../../run/run.js';
import { roomIn } from './project-quotas.js';
import { named, queryFor, readProjects } from './read.js';

/** An amount of a quota, and where it is wanted now. */
export interface Wanted extends Pick<Quota, 'project' | 'location' | 'name' | 'dimension'> {
  readonly need: number;
}

export interface RegionWithRoom {
  readonly region: string;
  /** `Infinity` if the quota is unlimited there. */
  readonly room: number;
}

/** The other regions in which the same quota of the same project has room, most room first. */
export function regionsWithRoom(quotas: readonly Quota[], wanted: Wanted): RegionWithRoom[] {
  if (wanted.location === GLOBAL) return [];
  const selector = selectorOf(wanted);
  return quotas
    .filter((quota) => quota.project === wanted.project && selectorOf(quota) === selector)
    .filter(({ location }) => location !== GLOBAL && location !== wanted.location)
    .map((quota) => ({ region: quota.location, room: roomIn(quota) ?? -Infinity }))
    .filter(({ room }) => room >= wanted.need)
    .sort((a, b) => b.room - a.room || (a.region < b.region ? -1 : 1));
}

/** Reads the regions of `base`, never-used limits included, and answers in the order of `wanted`. */
export async function findRegionsWithRoom(
  run: Run,
  base: QuotaQuery,
  wanted: readonly Wanted[],
): Promise<RegionWithRoom[][]> {
  const regional = wanted.filter(({ location }) => location !== GLOBAL);
  const selectors = [...new Set(regional.map(selectorOf))];
  const query = { ...queryFor(base, selectors.map(nameForSelector)), include: selectors };
  const byProject = new Map<string, readonly Quota[]>();
  const projects = named(new Set(regional.map(({ project }) => project)));
  await readProjects(run, projects, query, ({ id, all }) => void byProject.set(id, all));
  return wanted.map((one) => regionsWithRoom(byProject.get(one.project) ?? [], one));
}
