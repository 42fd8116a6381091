import { type Fullness, ratioOf } from './quota.js';
import { entrySelects, type Named } from './selector.js';

export interface QuotaFilter {
  readonly include: readonly string[];
  readonly exclude: readonly string[];
  readonly skipUnused: boolean;
  readonly minRatio: number;
}

export function keepsName({ include, exclude }: QuotaFilter, quota: Named): boolean {
  const matches = (entry: string): boolean => entrySelects(entry, quota);
  return (include.length === 0 || include.some(matches)) && !exclude.some(matches);
}

export function keepsQuota(filter: QuotaFilter, quota: Named & Fullness): boolean {
  if (filter.skipUnused && quota.usage === 0) return false;
  // An unknown ratio is not known to be low.
  const ratio = ratioOf(quota);
  if (ratio !== undefined && ratio < filter.minRatio) return false;
  return keepsName(filter, quota);
}
