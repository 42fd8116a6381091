import type { Labels } from './labels.js';
import { windowName } from './window.js';

export const COMPUTE_SERVICE = 'compute.googleapis.com';

/** Which quota this is, in Google's own terms. Our names and labels derive from it. */
export interface QuotaKey {
  readonly project: string;
  /** `global`, a region or a zone. */
  readonly location: string;
  readonly service: string;
  /**
   * How Google publishes it: in the Compute API, as a metric family of its own
   * (`SERVICE/quota/NAME/usage`), or among the consumer quotas that all services share.
   */
  readonly form: 'compute-api' | 'family' | 'consumer';
  /** The quota metric, such as `iam.googleapis.com/quota/role-count`; `CPUS` in the Compute API. */
  readonly metric: string;
  /** Such as `{ vm_family: 'C4' }`. The location is not among them. */
  readonly dimensions: Labels;
  readonly kind: 'allocation' | 'rate' | 'concurrent';
}

/** The `<name>` of our metric types. */
export function nameOf({
  form,
  service,
  metric,
}: Pick<QuotaKey, 'form' | 'service' | 'metric'>): string {
  if (form === 'compute-api') return toQuotaName(metric);
  if (form === 'consumer') return toQuotaName(metric.replace('.googleapis.com', ''));
  // GKE's quota metrics have a `quota/` of their own.
  const family = metric.slice(service.length + 1).replace(/^quota\//, '');
  if (service === COMPUTE_SERVICE) return toQuotaName(family);
  return toQuotaName(`${service.replace('.googleapis.com', '')}_${family}`);
}

export function toQuotaName(text: string): string {
  return text.toLowerCase().replace(/[^a-z0-9_]/g, '_');
}

/** The `dimension` label: the dimensions' values, and for a rate its window. */
export function dimensionLabel(
  key: QuotaKey,
  windowSeconds: number | undefined,
): string | undefined {
  const values = dimensionOf(key);
  if (key.kind === 'allocation') return values || undefined;
  const window =
    key.kind === 'concurrent'
      ? 'concurrent'
      : windowSeconds
        ? windowName(windowSeconds)
        : 'unknown_window';
  return values ? `${values}/${window}` : window;
}

/** Equal for a family and for its repeat among the consumer quotas. */
export function metricAt({ metric, location }: QuotaKey): string {
  return `${metric} ${location}`;
}

/** In the order of their keys. */
function dimensionOf({ dimensions }: Pick<QuotaKey, 'dimensions'>): string {
  const keys = Object.keys(dimensions);
  if (keys.length === 0) return '';
  return keys
    .sort()
    .map((key) => dimensions[key])
    .join('/');
}

/** Equal for the usages and limits of one quota within a project. */
export function keyText(key: QuotaKey): string {
  return `${key.form} ${key.kind} ${key.metric} ${key.location} ${dimensionOf(key)}`;
}
