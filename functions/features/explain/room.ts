import { OPERATIONS } from '../../google/operations.js';
import { isZone } from '../../quota/location.js';
import { GLOBAL, UNLIMITED } from '../../quota/quota.js';
import { selectorOf } from '../../quota/selector.js';
import type { Run } from '../../run/run.js';
import { type RegionWithRoom, regionsWithRoom } from '../check/regions-with-room.js';
import { type Match, readProject, type Search } from './search.js';

/** The regions with more room than this one. Undefined for a usage that cannot move. */
export async function roomFor(
  run: Run,
  { query, usages }: Search,
  match: Match,
  roomHere: number,
): Promise<RegionWithRoom[] | undefined> {
  const { project, quota, limit, location } = match;
  const { kind, service = '' } = quota ?? limit?.shape ?? {};
  // Such as a network's or a cluster's.
  const isBound = Object.keys(quota?.dimensions ?? {}).some((key) => !key.endsWith('_family'));
  const isRegional = location !== GLOBAL && !isZone(location);
  if (!isRegional || kind !== 'allocation' || isBound || roomHere === UNLIMITED) return undefined;

  // The Compute API reports every region. Other quotas have no series where they were never used.
  const isInComputeApi = quota?.form === 'compute-api';
  const selector = selectorOf(match);
  const isRead = isInComputeApi || query.neverUsed?.includes(selector);
  const withUnused = { ...query, services: [service], rates: false, neverUsed: [selector] };
  const { quotas, errors, warnings } = isRead
    ? usages
    : await readProject(run, withUnused, project);

  const gap = [...errors, ...warnings].find(
    ({ error: { operation } }) =>
      !isInComputeApi || !operation || OPERATIONS[operation].quota === 'compute',
  );
  if (gap) throw gap.error;
  const regional = quotas.filter((one) => !isZone(one.location));
  return regionsWithRoom(regional, { ...match, need: Math.max(roomHere, 0) + 1 });
}
