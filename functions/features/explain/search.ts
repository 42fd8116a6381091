// Which quotas a selector names in one project: those in use, those that refused, and the rest.

import type { CallError } from '../../google/error.js';
import { OpenSources, type ProjectResult } from '../../inventory/project-reader.js';
import type { QuotaQuery } from '../../inventory/query.js';
import { matchesGlob } from '../../quota/glob.js';
import { COMPUTE_SERVICE } from '../../quota/identity.js';
import { ALL, regionOf } from '../../quota/location.js';
import { fullestFirst, type Quota } from '../../quota/quota.js';
import { isGlob, type Named, partsOf, selectorOf, selects } from '../../quota/selector.js';
import type { Run } from '../../run/run.js';
import { type Found, findLimits } from '../increase/find.js';
import { type Limit, limitsOfQuota, type Wanted } from '../increase/limits.js';
import { attempt, type Part } from './part.js';

/** A quota that the selector names, and what knows of it. */
export interface Match extends Named {
  readonly project: string;
  readonly location: string;
  readonly quota?: Quota;
  readonly limit?: Limit;
  readonly hasRefused?: boolean;
}

export interface Search {
  /** The fullest first. */
  readonly matches: readonly Match[];
  readonly query: QuotaQuery;
  readonly inCloudQuotas: Part<Found>;
  /** These two hold every location and dimension of the selector's name. */
  readonly usages: ProjectResult;
  readonly refusals: ProjectResult;
}

const ONLY_REFUSALS = { exceeded: true, onlyRefusals: true, skipUnused: true, neverUsed: [] };

export const placeOf = (one: Named & { location: string }): string =>
  `${selectorOf(one)} ${one.location}`;

export const firstError = ({ errors }: ProjectResult): CallError | undefined => errors[0]?.error;

export async function search(run: Run, base: QuotaQuery, wanted: Wanted): Promise<Search> {
  const { project, selector, location } = wanted;
  const [name, dimension] = partsOf(selector);
  const inCloudQuotas = await attempt(findLimits(run, wanted, base.services));
  const { named = [], limits = [] } = inCloudQuotas.value ?? {};

  // The collector may know a limit by any of its names, and the user by Google's id.
  const aliases = isGlob(name) ? [] : named.flatMap(({ names }) => names);
  const names = [...new Set([name, ...aliases])];
  const isPerUser = named.length > 0 && named.every(({ shape }) => shape.isPerUser);
  const query: QuotaQuery = {
    ...everyQuota(base),
    regions:
      location && !base.regions.includes(ALL)
        ? [...base.regions, regionOf(location)]
        : base.regions,
    services: base.services.includes(ALL)
      ? base.services
      : [
          ...new Set([
            ...base.services,
            COMPUTE_SERVICE,
            ...named.map(({ shape }) => shape.service),
          ]),
        ],
    include: (isPerUser ? [name] : names).map((one) => `${one}:*`),
    // Monitoring can have the limit of a family that was never used, even if Cloud Quotas is off.
    neverUsed: dimension && !isGlob(selector) ? [selector] : [],
  };
  const [usages, refusals] = await Promise.all([
    readProject(run, query, project),
    readProject(run, { ...query, ...ONLY_REFUSALS }, project),
  ]);

  const isWanted = (one: Named & { location: string }): boolean =>
    (location ?? one.location) === one.location && selects(`*:${dimension ?? '*'}`, one);
  const hasExactName = usages.quotas.some((quota) => quota.name === name);
  const quotas = usages.quotas
    .filter((quota) => isWanted(quota) && (!hasExactName || matchesGlob(name, quota.name)))
    .sort((a, b) => Number(b.usage > 0) - Number(a.usage > 0) || fullestFirst(a, b));
  const matches = new Map<string, Match>(
    quotas.map((quota) => [placeOf(quota), { ...nameAndPlace(quota), quota }]),
  );
  const inUse = new Set(quotas.flatMap((quota) => limitsOfQuota(named, quota)).map(placeOf));
  for (const limit of limits) {
    const known = matches.get(placeOf(limit));
    if (known || !inUse.has(placeOf(limit)))
      matches.set(placeOf(limit), { ...nameAndPlace(limit), ...known, limit });
  }
  for (const refusal of refusals.refusals.filter(isWanted))
    matches.set(placeOf(refusal), {
      ...nameAndPlace(refusal),
      ...matches.get(placeOf(refusal)),
      hasRefused: true,
    });
  return { matches: [...matches.values()], query, inCloudQuotas, usages, refusals };
}

/** For a name that matches nothing. */
export async function namesInUse(run: Run, base: QuotaQuery, project: string): Promise<string[]> {
  const { quotas } = await readProject(run, everyQuota(base), project);
  return [...new Set(quotas.map(({ name }) => name))];
}

/** Used or not, and whatever the filters say. */
function everyQuota(base: QuotaQuery): QuotaQuery {
  const filter = { include: [], exclude: [], skipUnused: false, minRatio: 0 };
  return { ...base, ...filter, rates: true, exceeded: false, history: false, neverUsed: [] };
}

/** Its errors are not logged: each is shown beside the part that it spoils. */
export async function readProject(run: Run, query: QuotaQuery, id: string): Promise<ProjectResult> {
  return (await new OpenSources(run, query).read({ id, named: true })).result;
}

function nameAndPlace({ project, location, name, dimension }: Omit<Match, 'limit'>): Match {
  return { project, location, name, dimension };
}
