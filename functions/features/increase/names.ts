// Our names for the entries of Cloud Quotas' list. An id is never made up from a name.

import type { QuotaInfo } from '../../google/apis.js';
import { PLACES, type Shape } from '../../inventory/sources/cloud-quotas/parse.js';
import { nameInId } from '../../quota/compute-names.js';
import { COMPUTE_SERVICE, dimensionLabel, nameOf } from '../../quota/identity.js';
import { KNOWN_QUOTAS, KNOWN_SERVICES } from '../../quota/known-names.js';
import type { Labels } from '../../quota/labels.js';
import { ALL } from '../../quota/location.js';
import { GLOBAL } from '../../quota/quota.js';

const KNOWN = new Set(KNOWN_QUOTAS);
/** A request covers all values of these. */
const NEVER_NAMED = ['user', 'resource'];

/** The dimensions that a selector gives, in the order of the `dimension` label. */
export function ownDimensions({ dimensions }: Pick<QuotaInfo, 'dimensions'>): string[] {
  return dimensions.filter((key) => !PLACES.includes(key) && !NEVER_NAMED.includes(key)).sort();
}

/**
 * Every name that reports and alerts may have for a limit, the likeliest first. Cloud Quotas does
 * not say whether the Compute API reports it, nor in which form Monitoring does.
 */
export function namesOf(shape: Shape): [string, ...string[]] {
  const { service, metric, quotaId, kind } = shape;
  const family = nameOf({ form: 'family', service, metric });
  const consumer = nameOf({ form: 'consumer', service, metric });
  const hasDimensions = ownDimensions(shape).length > 0;
  const inComputeApi =
    service === COMPUTE_SERVICE && kind === 'allocation' && !hasDimensions
      ? [nameInId(quotaId), family, family.replace(/_storage$/, '_gb')]
      : [];
  const all = [...inComputeApi, family, consumer];
  const first = all.find((name) => KNOWN.has(name)) ?? (hasDimensions ? family : consumer);
  return [first, ...new Set(all.filter((name) => name !== first))];
}

export function labelOf(shape: Shape, dimensions: Labels): string | undefined {
  const own = Object.entries(dimensions).filter(([key]) => !PLACES.includes(key));
  const key = { ...shape, project: '', location: GLOBAL, form: 'family' } as const;
  return dimensionLabel({ ...key, dimensions: Object.fromEntries(own) }, shape.windowSeconds);
}

/**
 * The services whose lists may hold a name, the likeliest first. The name of any quota but
 * Compute's starts with its service.
 */
export function servicesFor(name: string, configured: readonly string[]): string[] {
  const startsWith = (service: string): boolean =>
    name.startsWith(service.replace('.googleapis.com', '_').replaceAll('-', '_'));
  const named = configured.filter((service) => service !== ALL);
  const inMetric = /^([\w.-]+\.googleapis\.com)\//.exec(name)?.[1];
  if (inMetric) return [inMetric];
  const byPrefix = [...named, ...KNOWN_SERVICES].filter(startsWith);
  const likely = byPrefix.length > 0 && KNOWN.has(name) ? [] : [COMPUTE_SERVICE, ...named];
  return [...new Set([...byPrefix.sort((a, b) => b.length - a.length), ...likely])];
}
