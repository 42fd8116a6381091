// What the table and the Markdown both say.

import type { CheckedPlan, CheckedQuota } from '../../../features/check/check.js';
import type { Verdict } from '../../../features/check/verdict.js';
import { count, someOf } from '../../../run/wording.js';
import { adviceOn, type NextStep } from '../../output/proposal.js';
import { amountText, displayNameOf } from '../../output/quota.js';
import type { Column } from '../../output/table.js';

export const CAVEAT =
  'Quota is not capacity: a zone can still be out of stock. Not covered: services other than Compute Engine and GKE, zonal and rate quotas, and what GKE creates besides nodes.';

export const FITS: Readonly<Record<Verdict, string>> = {
  fits: 'yes',
  'cannot-tell': '?',
  'does-not-fit': 'NO',
};

const signed = (amount: number): string => `${amount > 0 ? '+' : ''}${amount}`;

export const NUMBERS = (
  [
    { title: 'Usage', text: ({ usage }) => amountText(usage, '?') },
    { title: 'Limit', text: ({ limit }) => amountText(limit, '?') },
    { title: 'Change', text: ({ change }) => signed(change) },
    { title: 'Peak', text: ({ peak }) => signed(peak) },
    { title: 'Max', text: ({ maximum }) => signed(maximum) },
  ] satisfies Column<CheckedQuota>[]
).map((column): Column<CheckedQuota> => ({ ...column, alignRight: true }));

export function headline({ verdict, quotas, unjudged }: CheckedPlan): string {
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

/** What to do about each quota that does not fit. */
export function shortfalls({ quotas }: CheckedPlan): NextStep[] {
  return quotas.flatMap((quota) => {
    const { project, location, missing, need, otherRegions, proposal } = quota;
    if (!proposal) return [];
    const hasOthers = Boolean(otherRegions?.length);
    const elsewhere = hasOthers
      ? ` There is room for ${need} in ${someOf(otherRegions ?? [], 4)}.`
      : ` No other region was seen to have room for ${need}.`;
    const { text, commands } = adviceOn(proposal, hasOthers ? 'Or ask for more:' : undefined);
    const short = `${displayNameOf(quota)} in ${project} ${location} is short by ${missing}.`;
    return { text: `${short}${otherRegions ? elsewhere : ''} ${text}`, commands };
  });
}

export function outgrown({ quotas }: CheckedPlan): string | undefined {
  const names = quotas.filter(({ isOutgrown }) => isOutgrown).map(displayNameOf);
  if (names.length === 0) return undefined;
  return `At their top, autoscalers would outgrow ${someOf([...new Set(names)])}; --at-maximum makes that a failure.`;
}
