import { matchesGlob } from './glob.js';
import { type Quota, ratioOf } from './quota.js';

export interface QuotaFilter {
  readonly include: readonly string[];
  readonly exclude: readonly string[];
  readonly skip_unused: boolean;
  readonly min_ratio: number;
}

export function keepsName({ include, exclude }: QuotaFilter, name: string): boolean {
  const isPrefix = (prefix: string): boolean => name.startsWith(prefix);
  return (include.length === 0 || include.some(isPrefix)) && !exclude.some(isPrefix);
}

export function keepsQuota(filter: QuotaFilter, quota: Quota): boolean {
  if (filter.skip_unused && quota.usage === 0) return false;
  // An unknown ratio is not known to be low.
  const ratio = ratioOf(quota);
  if (ratio !== undefined && ratio < filter.min_ratio) return false;
  return keepsName(filter, quota.name);
}

export function isExcluded(globs: readonly string[], project: string): boolean {
  return globs.some((glob) => matchesGlob(glob, project));
}

export function isAppsScript(project: string): boolean {
  return /^sys-\d{26}$/.test(project);
}

export type Labels = Readonly<Record<string, string>>;

export function labelOf(labels: Labels, key: string): string | undefined {
  // `constructor` is a valid label key.
  return Object.hasOwn(labels, key) ? labels[key] : undefined;
}

export function carriesLabels(labels: Labels, wanted: Labels): boolean {
  return Object.entries(wanted).every(([key, value]) => labelOf(labels, key) === value);
}
