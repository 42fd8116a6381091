import type { QuotaInfo } from '../../../google/apis.js';
import { isPerUserId, type LimitDefinition } from '../../../quota/definitions.js';
import type { Labels } from '../../../quota/labels.js';
import { regionOf } from '../../../quota/location.js';
import { type Amount, GLOBAL, toLimit } from '../../../quota/quota.js';
import { parseInterval } from '../../../quota/window.js';

export const PLACES = ['region', 'zone'];

/** A definition, and the dimensions by which its value can vary. */
export type Shape = LimitDefinition & Pick<QuotaInfo, 'dimensions'>;

export function shapeOf(service: string, info: QuotaInfo): Shape {
  const { quotaId, metric, refreshInterval, isConcurrent, dimensions } = info;
  const kind = isConcurrent ? 'concurrent' : refreshInterval ? 'rate' : 'allocation';
  return {
    service,
    quotaId,
    metric,
    kind,
    windowSeconds: kind === 'rate' ? parseInterval(refreshInterval ?? '') : undefined,
    isPerUser: dimensions.includes('user') || isPerUserId(quotaId),
    dimensions,
  };
}

/** Whether a limit of this shape counts what the usage counts. */
export function canLimit(shape: Shape, { key, quotaId }: Omit<Amount, 'value'>): boolean {
  if (shape.quotaId === quotaId) return true;
  if (shape.metric !== key.metric || shape.kind !== key.kind) return false;
  // A usage that is summed over a dimension says nothing of the limit for each of its values.
  const own = shape.dimensions.filter((name) => !PLACES.includes(name) && name !== 'user');
  if (!own.every((name) => name in key.dimensions)) return false;
  const place =
    key.location === GLOBAL
      ? undefined
      : regionOf(key.location) === key.location
        ? 'region'
        : 'zone';
  const places = shape.dimensions.filter((name) => PLACES.includes(name));
  return place ? places.includes(place) : places.length === 0;
}

/** The limit's value for a usage. Undefined if no entry covers its location and dimensions. */
export function limitFor(info: QuotaInfo, { key }: Omit<Amount, 'value'>): number | undefined {
  const actual: Labels = { ...key.dimensions, region: regionOf(key.location), zone: key.location };
  // Without the usage's value of a dimension, the default would be a guess.
  if (
    info.values.some(({ dimensions }) => Object.keys(dimensions).some((name) => !(name in actual)))
  ) {
    return undefined;
  }
  const isByPlace = info.dimensions.some((name) => PLACES.includes(name));
  const [best] = info.values
    .filter(({ dimensions, locations }) => {
      const pairs = Object.entries(dimensions);
      if (!pairs.every(([name, value]) => actual[name]?.toLowerCase() === value.toLowerCase()))
        return false;
      return !isByPlace || locations.length === 0 || locations.includes(key.location);
    })
    .sort((a, b) => rankOf(b.dimensions) - rankOf(a.dimensions));
  return best?.value === undefined ? undefined : toLimit(best.value);
}

/** Google's order: all dimensions, the location alone, the service's dimensions alone, none. */
export function rankOf(dimensions: Labels): number {
  const names = Object.keys(dimensions);
  return (
    2 * Number(names.some((name) => PLACES.includes(name))) +
    Number(names.some((name) => !PLACES.includes(name)))
  );
}
