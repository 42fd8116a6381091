import { COMPUTE_SERVICE, nameOf, type QuotaKey, toQuotaName } from './identity.js';
import { KNOWN_QUOTAS } from './known-names.js';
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
  if (!mayBeInComputeApi(key)) return nameOf(key);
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

/** The name under which the usage of a quota that refused requests is written. */
export function nameOfRefused(
  key: QuotaKey,
  quotaId: string | undefined,
  { byLocation }: ComputeApiNames,
): string {
  if (key.form !== 'consumer' || !mayBeInComputeApi(key)) return nameOf(key);
  const candidates = candidateNames(key.metric, [{ quotaId }]);
  const names = byLocation.get(regionOf(key.location)) ?? KNOWN_QUOTAS;
  const reported = names.find((name) => candidates.includes(name));
  // A family's refusals may show among the consumer quotas alone.
  return reported ?? nameOf(key.metric.endsWith('_family') ? { ...key, form: 'family' } : key);
}

/** Which of the Compute API's `names` in its location a consumer quota repeats, if any. */
export function computeApiNameOf(
  { metric }: QuotaKey,
  limits: readonly Amount[],
  names: readonly string[],
): string | undefined {
  // `IN_USE_ADDRESSES` is both `global_in_use_addresses` and `regional_in_use_addresses`.
  const unscoped = metric.replace(/\/(global|regional)_(?=\w+_addresses$)/, '/');
  return [...candidateNames(metric, limits), ...candidateNames(unscoped, [])].find((name) =>
    names.includes(name),
  );
}

function mayBeInComputeApi({ kind, metric }: QuotaKey): boolean {
  return kind === 'allocation' && metric.startsWith(`${COMPUTE_SERVICE}/`);
}

/** `CPUS-per-project-region` is the API's `CPUS`, and `disks_total_storage` its `DISKS_TOTAL_GB`. */
function candidateNames(metric: string, limits: readonly Pick<Amount, 'quotaId'>[]): string[] {
  const own = metric.slice(COMPUTE_SERVICE.length + 1);
  const stems = limits.map(({ quotaId = '' }) => nameInId(quotaId));
  return [...stems, own, own.replace(/_storage$/, '_gb')].map(toQuotaName);
}

/** `hdb_total_gb` for `HDB-TOTAL-GB-per-project-region`. */
export function nameInId(quotaId: string): string {
  return toQuotaName(quotaId.replace(/-per-project.*/, ''));
}
