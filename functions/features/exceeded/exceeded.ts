import { ConfigError } from '../../config/error.js';
import { withReportedNames } from '../../inventory/catalog/names.js';
import { collect } from '../../inventory/collector.js';
import type { Coverage } from '../../inventory/coverage.js';
import type { Query } from '../../inventory/query.js';
import { ONLY_REFUSALS } from '../../inventory/selection.js';
import { keepsRefusal } from '../../quota/filter.js';
import { byRowKey } from '../../quota/identity.js';
import type { Refusal } from '../../quota/refusals.js';
import type { Run } from '../../run/run.js';

export interface Exceeded extends Coverage {
  /** The longest first. */
  readonly refusals: readonly Refusal[];
}

/** The quotas that refused requests within the query's `lookbackMs`. */
export async function findExceeded(
  run: Run,
  query: Query,
  onProject?: () => void,
): Promise<Exceeded> {
  if (query.quotas.services.length === 0)
    throw new ConfigError('exceeded needs at least one service, or all.');
  const refusals: Refusal[] = [];
  const quotas = { ...query.quotas, ...ONLY_REFUSALS };
  const coverage = await collect(run, { ...query, quotas }, async (result) => {
    const named = await withReportedNames(run, quotas, result.refusals);
    refusals.push(...named.filter((refusal) => keepsRefusal(quotas, refusal)));
    onProject?.();
  });
  refusals.sort((a, b) => b.minutes - a.minutes || b.last - a.last || byRowKey(a, b));
  return { ...coverage, refusals };
}
