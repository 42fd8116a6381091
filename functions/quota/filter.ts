import { type Quota, ratioOf } from './quota.js';

export interface QuotaFilter {
  readonly include: readonly string[];
  readonly exclude: readonly string[];
  readonly skipUnused: boolean;
  readonly minRatio: number;
}

export function keepsName({ include, exclude }: QuotaFilter, name: string): boolean {
  const isPrefix = (prefix: string): boolean => name.startsWith(prefix);
  return (include.length === 0 || include.some(isPrefix)) && !exclude.some(isPrefix);
}

export function keepsQuota(
  filter: QuotaFilter,
  quota: Pick<Quota, 'name' | 'usage' | 'limit'>,
): boolean {
  if (filter.skipUnused && quota.usage === 0) return false;
  // An unknown ratio is not known to be low.
  const ratio = ratioOf(quota);
  if (ratio !== undefined && ratio < filter.minRatio) return false;
  return keepsName(filter, quota.name);
}
