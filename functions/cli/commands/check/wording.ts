// What the table and the Markdown both say.

import type { Check, CheckedQuota } from '../../../features/check/check.js';
import type { Verdict } from '../../../features/check/verdict.js';
import { UNLIMITED } from '../../../quota/quota.js';
import { count, someOf } from '../../../run/wording.js';

export const CAVEAT =
  'Quota is not capacity: a zone can still be out of stock. Not covered: services other than Compute Engine and GKE, zonal and rate quotas, and what GKE creates besides nodes.';

export const FITS: Readonly<Record<Verdict, string>> = {
  fits: 'yes',
  'cannot-tell': '?',
  'does-not-fit': 'NO',
};

const signed = (amount: number): string => `${amount > 0 ? '+' : ''}${amount}`;

export const NUMBERS: readonly [title: string, cell: (quota: CheckedQuota) => string][] = [
  ['Usage', ({ usage }) => `${usage ?? '?'}`],
  ['Limit', ({ limit }) => (limit === UNLIMITED ? 'none' : `${limit ?? '?'}`)],
  ['Change', ({ change }) => signed(change)],
  ['Peak', ({ peak }) => signed(peak)],
  ['Max', ({ maximum }) => signed(maximum)],
];

export const nameOf = ({ name, dimension }: CheckedQuota): string =>
  dimension ? `${name} ${dimension}` : name;

export function headline({ verdict, quotas, unjudged }: Check): string {
  const having = (wanted: Verdict): number => quotas.filter((one) => one.verdict === wanted).length;
  if (verdict === 'does-not-fit') {
    return `Does not fit: no room in ${having(verdict)} of ${count(quotas.length, 'quota')}.`;
  }
  if (verdict === 'fits') {
    if (quotas.length === 0) return 'Fits: the plan needs none of the quotas that are covered.';
    return `Fits: there is room in ${quotas.length === 1 ? 'the one quota' : `all ${quotas.length} quotas`} that the plan touches.`;
  }
  const parts = [
    ...(having(verdict) > 0 ? [count(having(verdict), 'quota')] : []),
    ...(unjudged.length > 0 ? [`${count(unjudged.length, 'part')} of the plan`] : []),
  ];
  return `Cannot tell: ${parts.join(' and ')} could not be judged.`;
}

/** A resource with sensitive values is not named, since its quota's total may be its own amount. */
export function resourcesOf({ resources }: CheckedQuota, shown: number): string {
  const open = resources.flatMap(({ address, amount }) => {
    if (amount === undefined) return [];
    return amount === 0 ? address : `${address} (${signed(amount)})`;
  });
  const hidden = resources.length - open.length;
  const sensitive = hidden > 0 ? `${count(hidden, 'resource')} with sensitive values` : '';
  return [someOf(open, shown), sensitive].filter(Boolean).join('; ');
}

/** For a quota that does not fit. */
export function shortfall(quota: CheckedQuota): string {
  const { project, location, missing, need, otherRegions } = quota;
  const short = `${nameOf(quota)} in ${project} ${location} is short by ${missing}.`;
  if (!otherRegions) return `${short} To ask for more:`;
  if (otherRegions.length === 0)
    return `${short} No other region was seen to have room for ${need}. To ask for more:`;
  return `${short} There is room for ${need} in ${someOf(otherRegions, 4)}. Or ask for more:`;
}

export const notFitting = ({ quotas }: Check): CheckedQuota[] =>
  quotas.filter(({ verdict }) => verdict === 'does-not-fit');

/** The quotas that have room for the apply, but not for their autoscalers. */
export function outgrown({ quotas }: Check): string | undefined {
  const names = quotas
    .filter(
      ({ verdict, usage = 0, maximum, limit = Infinity }) =>
        verdict === 'fits' && maximum > 0 && usage + maximum > limit,
    )
    .map(nameOf);
  if (names.length === 0) return undefined;
  return `At their top, autoscalers would outgrow ${someOf([...new Set(names)])}; --at-maximum makes that a failure.`;
}
