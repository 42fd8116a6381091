import { COMPUTE_SERVICE, nameOf, type QuotaKey, toQuotaName } from './identity.js';
import { regionOf } from './location.js';
import type { Amount } from './quota.js';

/** The quotas that the Compute API reports for a project, in use or not. */
export interface ComputeApiNames {
  readonly byLocation: ReadonlyMap<string, readonly string[]>;
  /** False if a location is missing because it could not be read. */
  readonly isComplete: boolean;
}

/**
 * The name of a consumer quota, or undefined if it is left to the Compute API, which reports many
 * of them under another name. The zonal form of such a quota takes that API's name.
 */
export function nameBesideComputeApi(
  key: QuotaKey,
  limits: readonly Amount[],
  { byLocation, isComplete }: ComputeApiNames,
): string | undefined {
  if (!key.metric.startsWith(`${COMPUTE_SERVICE}/`)) return nameOf(key);
  const region = regionOf(key.location);
  const names = byLocation.get(region);
  // Without the Compute API's answer the right name is unknown, and a wrong one would open a
  // second incident. The source that could not read it has reported its failure.
  if (!names && !isComplete) return undefined;
  const candidates = candidateNames(key.metric, limits);
  const name = names?.find((reported) => candidates.includes(reported));
  if (!name) return nameOf(key);
  return region === key.location ? undefined : name;
}

/** `CPUS-per-project-region` is the API's `CPUS`, and `disks_total_storage` its `DISKS_TOTAL_GB`. */
function candidateNames(metric: string, limits: readonly Amount[]): string[] {
  const own = metric.slice(COMPUTE_SERVICE.length + 1);
  const stems = limits.map(({ quotaId = '' }) => quotaId.replace(/-per-project.*/, ''));
  return [...stems, own, own.replace(/_storage$/, '_gb')].map(toQuotaName);
}
