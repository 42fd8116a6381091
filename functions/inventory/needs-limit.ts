import { mayKeepName } from '../quota/filter.js';
import { COMPUTE_SERVICE, nameOf } from '../quota/identity.js';
import type { Amount } from '../quota/quota.js';
import type { QuotaQuery } from './query.js';

/** Whether a usage may pass the filter, so that its limit is worth a request. */
export function needsLimit(query: QuotaQuery, { key, value }: Amount): boolean {
  // An idle rate may have filled a daily limit earlier, and an idle allocation may be filling at its peaks.
  const countsWhenIdle = key.kind === 'rate' || (key.kind === 'allocation' && query.history);
  if (key.form === 'compute-api' || (query.skipUnused && value === 0 && !countsWhenIdle))
    return false;
  // Its name depends on its limit's id.
  const mayBeRenamed = key.form === 'consumer' && key.service === COMPUTE_SERVICE;
  return mayBeRenamed || mayKeepName(query, nameOf(key));
}
