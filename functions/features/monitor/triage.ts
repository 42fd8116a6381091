import type { Refusal, Verdict } from '../../google/apis.js';
import type { Series } from '../../quota/series.js';

/** `unknown`: the reply does not tell whether this series was stored. */
export type Fate = 'stored' | 'unknown' | Verdict;

/**
 * What became of each series of a batch that Monitoring did not store whole. With `blameAll`, a
 * refusal that names no series is taken to be about all of them.
 */
export function triage(
  batch: readonly Series[],
  refusal: Refusal,
  blameAll: boolean,
): [Series, Fate][] {
  const { storedCount, groups, overall, mayBeMixed } = refusal;
  const named = new Map<number, Verdict>();
  for (const { indexes, verdict } of groups) {
    for (const index of indexes) if (index < batch.length) named.set(index, verdict);
  }

  const isPassing = overall !== 'up-to-date' && overall.isPassing;
  // Without a count, a permanent refusal may be down to one series.
  const isAboutAll = storedCount === 0 || (storedCount === undefined && (isPassing || blameAll));
  let others: Fate = 'unknown';
  if (storedCount === batch.length - named.size) others = 'stored';
  else if (named.size === 0 && ((isAboutAll && !mayBeMixed) || batch.length === 1))
    others = overall;

  return batch.map((series, index) => [series, named.get(index) ?? others]);
}
