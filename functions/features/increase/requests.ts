import type { Preference, QuotaInfo } from '../../google/apis.js';
import { toCallError } from '../../google/error.js';
import { Discovery, type Target } from '../../inventory/discovery/targets.js';
import type { Query, QuotaQuery } from '../../inventory/query.js';
import { Catalog, GET_INFO, Shapes } from '../../inventory/sources/cloud-quotas/catalog.js';
import {
  limitFor,
  PLACES,
  type Shape,
  shapeOf,
} from '../../inventory/sources/cloud-quotas/parse.js';
import { wantsService } from '../../inventory/sources/monitoring/series-reader.js';
import { nameInId } from '../../quota/compute-names.js';
import { keepsName } from '../../quota/filter.js';
import { groupBy } from '../../quota/group.js';
import { COMPUTE_SERVICE } from '../../quota/identity.js';
import { ALL, selectsAnyRegion, selectsLocation } from '../../quota/location.js';
import { GLOBAL } from '../../quota/quota.js';
import type { Run } from '../../run/run.js';
import { labelOf, namesOf } from './names.js';
import { isUnexplained, listPreferences, type State, stateOf } from './preferences.js';

export interface Request {
  readonly project: string;
  /** `all` for a request that covers every region of a regional quota. */
  readonly location: string;
  readonly name: string;
  readonly dimension: string | undefined;
  readonly state: State;
  readonly preference: Preference;
}

export interface Requests {
  /** The pending ones first, then the newest. */
  readonly requests: readonly Request[];
  /** By the query's regions, services or names. */
  readonly leftOut: number;
  readonly projects: number;
  readonly isComplete: boolean;
}

/** The last request for each limit, whoever made it: Google keeps no earlier ones. */
export async function findRequests(
  run: Run,
  query: Query,
  onProject?: () => void,
): Promise<Requests> {
  const requests: Request[] = [];
  const catalog = new Catalog(run.google);
  // The client paces these, and a project's result is small.
  const reads: Promise<void>[] = [];
  const discovery = new Discovery(run, query.projects, (target) => {
    const read = async (): Promise<void> => {
      requests.push(...(await requestsIn(run, catalog, target)));
      onProject?.();
    };
    reads.push(read());
  });
  await discovery.find();
  const { projects } = discovery.conclude();
  await Promise.all(reads);
  run.failures.logTheRest();

  const textOf = ({ project, preference }: Request): string => `${project} ${preference.id}`;
  requests.sort(
    (a, b) =>
      Number(b.preference.isPending) - Number(a.preference.isPending) ||
      (b.preference.updated ?? 0) - (a.preference.updated ?? 0) ||
      (textOf(a) < textOf(b) ? -1 : 1),
  );
  const wanted = requests.filter((request) => isWanted(query.quotas, request));
  const isComplete = run.failures.groups.length === 0;
  return { requests: wanted, leftOut: requests.length - wanted.length, projects, isComplete };
}

/** Without a shape, it goes by Google's id. */
export function requestOf(project: string, preference: Preference, shape?: Shape): Request {
  const { zone, region, ...own } = preference.dimensions;
  const isByPlace = shape?.dimensions.some((key) => PLACES.includes(key));
  const hasPlaceInId = /region$|zone$/i.test(preference.quotaId);
  const values = Object.entries(own)
    .sort()
    .map(([, value]) => value);
  return {
    project,
    location: zone ?? region ?? ((isByPlace ?? hasPlaceInId) ? ALL : GLOBAL),
    name: shape ? namesOf(shape)[0] : nameInId(preference.quotaId),
    dimension: shape ? labelOf(shape, own) : values.join('/') || undefined,
    state: stateOf(preference),
    preference,
  };
}

/** A denial keeps the limit, so a granted value above the limit in force is a partial grant. */
export function judgedBy(info: QuotaInfo, request: Request): Request {
  const { project, location, preference } = request;
  if (!isUnexplained(preference)) return request;
  const { service, dimensions } = preference;
  const key = { ...shapeOf(service, info), project, location, dimensions, form: 'family' } as const;
  return { ...request, state: stateOf(preference, limitFor(info, { key })) };
}

async function requestsIn(
  run: Run,
  catalog: Catalog,
  { id: project, named }: Target,
): Promise<Request[]> {
  function fail(thrown: unknown): never[] {
    const error = toCallError(thrown);
    const step = error.reason === 'project-deleted' && !named ? 'skip' : 'read';
    run.failures.record({ step, subject: project, project, error });
    return [];
  }

  const all = await listPreferences(run, project).catch(fail);
  const requests: Request[] = [];
  for (const [service, preferences] of groupBy(all, (one) => one.service)) {
    // Names are the same in every project, so a service is listed again only for an id that is new.
    let shapes = catalog.isListed(service) ? await catalog.shapesOf(service) : undefined;
    if (!preferences.every(({ quotaId }) => shapes?.withId(quotaId)))
      shapes = new Shapes(service, await catalog.list(project, service).catch(fail));
    for (const one of preferences) {
      const { quotaId } = one;
      const shape = shapes?.withId(quotaId);
      const request = requestOf(project, one, shape);
      const [info] =
        shape && isUnexplained(one)
          ? await run.google
              .call(GET_INFO, { project, service, quotaId })
              .then((got) => [got], fail)
          : [];
      requests.push(info ? judgedBy(info, request) : request);
    }
  }
  return requests;
}

/** As in a report, Compute's quotas do not depend on `services`. */
function isWanted(query: QuotaQuery, request: Request): boolean {
  const {
    location,
    preference: { service },
  } = request;
  const isInRegions =
    location === ALL ? selectsAnyRegion(query.regions) : selectsLocation(query.regions, location);
  return (
    isInRegions &&
    keepsName(query, request) &&
    (service === COMPUTE_SERVICE || wantsService(query, service))
  );
}
