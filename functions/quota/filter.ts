import { type Fullness, ratioOf } from './quota.js';
import { entrySelects, type Named, partsOf, selects } from './selector.js';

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

/** Whether a quota of this name can be kept, before its dimension is known. */
export function mayKeepName({ include, exclude }: QuotaFilter, name: string): boolean {
  const hasDimension = (entry: string): boolean => entry.includes(':');
  const mayMatch = (entry: string): boolean =>
    hasDimension(entry) ? selects(partsOf(entry)[0], { name }) : entrySelects(entry, { name });
  return (
    (include.length === 0 || include.some(mayMatch)) &&
    !exclude.some((entry) => !hasDimension(entry) && mayMatch(entry))
  );
}

export function keepsQuota(filter: QuotaFilter, quota: Named & Fullness): boolean {
  if (filter.skipUnused && quota.usage === 0) return false;
  // An unknown ratio is not known to be low.
  const ratio = ratioOf(quota);
  if (ratio !== undefined && ratio < filter.minRatio) return false;
  return keepsName(filter, quota);
}
