import { keepsQuota, type QuotaFilter } from './filter.js';
import { type Quota, toLimit, toQuotaName } from './quota.js';

/** One quota as the Compute API reports it, unchecked. */
export interface Entry {
  readonly metric?: unknown;
  readonly usage?: unknown;
  readonly limit?: unknown;
}

export interface LocationEntries {
  readonly location: string;
  readonly entries: readonly Entry[];
  /** Google's word on why quotas are missing. */
  readonly warning?: string;
}

export interface LocationQuotas {
  readonly location: string;
  /** Those that pass the filter. */
  readonly quotas: readonly Quota[];
  /** Of every quota, filtered out or not. */
  readonly names: readonly string[];
  /** What is missing, if anything is. */
  readonly flaw?: string;
}

export type EntryReader = (project: string, reply: LocationEntries) => LocationQuotas;

export function entryReader(filter: QuotaFilter): EntryReader {
  // The same hundred names come thousands of times a project.
  const knownNames = new Map<string, string>();

  function nameOf(metric: string): string {
    let name = knownNames.get(metric);
    if (name === undefined) {
      name = toQuotaName(metric);
      knownNames.set(metric, name);
    }
    return name;
  }

  return (project, { location, entries, warning }) => {
    const quotas: Quota[] = [];
    const names: string[] = [];
    let flaw = warning ?? (entries.length === 0 ? 'no quotas' : undefined);
    for (const entry of entries) {
      if (typeof entry?.metric !== 'string' || !entry.metric) continue;
      const name = nameOf(entry.metric);
      const usage = toNumber(entry.usage) ?? 0;
      const limit = toNumber(entry.limit);
      names.push(name);
      if (!(usage >= 0 && usage < 2 ** 63) || Number.isNaN(limit)) {
        flaw = `${name} has no usable number`;
        continue;
      }
      const quota = { project, location, name, usage, limit: limit && toLimit(limit) };
      if (keepsQuota(filter, quota)) quotas.push(quota);
    }
    return { location, quotas, names, flaw };
  };
}

/** Undefined when absent, NaN when not a number. Protobuf's JSON may quote a double. */
function toNumber(value: unknown): number | undefined {
  if (typeof value === 'number') return value;
  if (value === undefined || value === null) return undefined;
  return typeof value === 'string' && value.trim() ? Number(value) : Number.NaN;
}
