import { toCallError } from '../../google/error.js';
import { catalogOf } from '../../inventory/catalog/catalog.js';
import { listPreferences } from '../../inventory/catalog/limits.js';
import { withReportedNames } from '../../inventory/catalog/names.js';
import { type Coverage, coverageOf } from '../../inventory/coverage.js';
import { discover } from '../../inventory/discovery/targets.js';
import type { Query, QuotaQuery } from '../../inventory/query.js';
import { wantsService } from '../../inventory/selection.js';
import type { Target } from '../../inventory/target.js';
import { keepsName } from '../../quota/filter.js';
import { groupBy } from '../../quota/group.js';
import { COMPUTE_SERVICE } from '../../quota/identity.js';
import { ALL, selectsAnyRegion, selectsLocation } from '../../quota/location.js';
import type { Preference } from '../../quota/preference.js';
import { valueFor } from '../../quota/quota-info.js';
import {
  isUnexplained,
  type QuotaRequest,
  quotaAskedFor,
  quotaInId,
  requestOf,
} from '../../quota/request.js';
import type { Run } from '../../run/run.js';

export interface Requests extends Coverage {
  /** The pending ones first, then the newest. */
  readonly requests: readonly QuotaRequest[];
  /** By the query's regions, services or names. */
  readonly leftOut: number;
}

/** The last request for each limit, whoever made it: Google keeps no earlier ones. */
export async function findRequests(
  run: Run,
  query: Query,
  onProject?: () => void,
): Promise<Requests> {
  const targets = await discover(run, query.projects);
  // The client paces these, and a project's result is small.
  const lists = targets.map(async (target) => {
    const requests = await requestsIn(run, query.quotas, target);
    catalogOf(run).forget(target.id);
    onProject?.();
    return requests;
  });
  const all = (await Promise.all(lists)).flat();

  const textOf = ({ project, preference }: QuotaRequest): string => `${project} ${preference.id}`;
  const requests = all
    .filter((request) => isWanted(query.quotas, request))
    .sort(
      (a, b) =>
        Number(b.preference.isPending) - Number(a.preference.isPending) ||
        (b.preference.updated ?? 0) - (a.preference.updated ?? 0) ||
        (textOf(a) < textOf(b) ? -1 : 1),
    );
  const coverage = coverageOf(run, query.projects, targets.length);
  return { ...coverage, requests, leftOut: all.length - requests.length };
}

async function requestsIn(
  run: Run,
  query: QuotaQuery,
  { id: project, named }: Target,
): Promise<QuotaRequest[]> {
  function fail(thrown: unknown): never[] {
    const error = toCallError(thrown);
    const step = error.reason === 'project-deleted' && !named ? 'skip' : 'read';
    run.failures.record({ step, subject: project, project, error });
    return [];
  }
  const catalog = catalogOf(run);
  const definitionOf = ({ service, quotaId }: Preference) =>
    catalog.definitions.get(service, quotaId);

  const all = await listPreferences(run, project).catch(fail);
  for (const [service, preferences] of groupBy(all, (one) => one.service)) {
    await catalog.define(project, service).catch(fail);
    if (!preferences.every(definitionOf)) await catalog.list(project, service).catch(fail);
  }
  const defined = all.flatMap((preference) => {
    const definition = definitionOf(preference);
    return definition ? { ...quotaAskedFor(project, preference, definition), preference } : [];
  });

  const requests = (await withReportedNames(run, query, defined)).map(async (quota) => {
    const { service, preference } = quota;
    const infos = isUnexplained(preference)
      ? await catalog.get(project, service, [preference.quotaId]).catch(fail)
      : [];
    const info = infos.find(({ quotaId }) => quotaId === preference.quotaId);
    return requestOf(quota, preference, info && valueFor(info, quota));
  });
  const others = all.filter((one) => !defined.some(({ preference }) => preference === one));
  return [
    ...(await Promise.all(requests)),
    ...others.map((one) => requestOf(quotaInId(project, one), one)),
  ];
}

/** As in a report, Compute's quotas do not depend on `services`. */
function isWanted(query: QuotaQuery, request: QuotaRequest): boolean {
  const { location, preference } = request;
  const isInRegions =
    location === ALL ? selectsAnyRegion(query.regions) : selectsLocation(query.regions, location);
  return (
    isInRegions &&
    keepsName(query, request) &&
    (preference.service === COMPUTE_SERVICE || wantsService(query, preference.service))
  );
}
