import type { Fullness } from '../quota/quota.js';

/** What is left of a quota: negative if it is over its limit, and undefined if that is unknown. */
export function headroomOf({ usage, limit }: Fullness): number | undefined {
  return limit === undefined ? undefined : limit - usage;
}
