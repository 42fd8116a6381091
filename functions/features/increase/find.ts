import { toCallError } from '../../google/error.js';
import { Catalog } from '../../inventory/sources/cloud-quotas/catalog.js';
import { isGlob, partsOf } from '../../quota/selector.js';
import type { Run } from '../../run/run.js';
import {
  type Entry,
  entriesNamed,
  entryOf,
  type Limit,
  limitsIn,
  type Wanted,
  withoutUnlimitedTwins,
} from './limits.js';
import { ownDimensions, servicesFor } from './names.js';

export interface Found {
  /** All of each service that was searched. */
  readonly entries: readonly Entry[];
  /** Those with the selector's name. */
  readonly named: readonly Entry[];
  /** Their limits that also have its dimension, in the location. */
  readonly limits: readonly Limit[];
}

export async function listEntries(run: Run, project: string, service: string): Promise<Entry[]> {
  const infos = await new Catalog(run.google).list(project, service);
  return infos.map((info) => entryOf(project, service, info));
}

/** Looks a quota up in Cloud Quotas, which knows it whether or not it was ever used. */
export async function findLimits(
  run: Run,
  wanted: Wanted,
  services: readonly string[],
): Promise<Found> {
  const [name] = partsOf(wanted.selector);
  const entries: Entry[] = [];
  const toSearch = servicesFor(name, services);
  for (const service of toSearch) {
    try {
      entries.push(...(await listEntries(run, wanted.project, service)));
    } catch (error) {
      // A Compute quota such as `storage_pools` only looks like another service's.
      const isUnknown = ['rejected', 'not-found'].includes(toCallError(error).reason);
      if (!isUnknown || toSearch.length === 1) throw error;
    }
    const named = entriesNamed(entries, name);
    if (named.length > 0)
      return { entries, named, limits: withoutUnlimitedTwins(limitsIn(named, wanted)) };
  }
  return { entries, named: [], limits: [] };
}

/** The limit, if the user has named exactly one. A family or a model is never chosen for them. */
export function theOneIn({ named, limits }: Found, { selector }: Wanted): Limit | undefined {
  const isOpen = lacksDimension(named, selector) || openNames(named, selector).length > 0;
  return limits.length === 1 && !isOpen ? limits[0] : undefined;
}

/**
 * The names that a glob matches, if there are several and their limits cannot all be listed:
 * Google names no family or model that has the default limit.
 */
export function openNames(named: readonly Entry[], selector: string): string[] {
  const [name, dimension = '*'] = partsOf(selector);
  const names = [...new Set(named.map((entry) => entry.names[0]))].sort();
  return names.length > 1 && isGlob(dimension) && lacksDimension(named, name) ? names : [];
}

export function lacksDimension(named: readonly Entry[], selector: string): boolean {
  return !selector.includes(':') && named.some(({ info }) => ownDimensions(info).length > 0);
}
