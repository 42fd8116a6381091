import { headroomOf } from '../../analysis/headroom.js';
import { isRead, type UnreadQuota } from '../../analysis/project-quotas.js';
import { groupBy } from '../../quota/group.js';
import { byRowKey, type Located } from '../../quota/identity.js';
import type { Quota } from '../../quota/quota.js';
import type { ResourceNeed } from './needs.js';
import type { Plan } from './plan/plan.js';
import {
  type Figures,
  type QuotaTally,
  type Resolve,
  type Share,
  tally,
  totalOf,
} from './tally.js';

/** Worst first. */
const VERDICTS = ['does-not-fit', 'cannot-tell', 'fits'] as const;
export type Verdict = (typeof VERDICTS)[number];

export interface JudgedQuota extends Figures, Located {
  readonly quota: Quota | UnreadQuota;
  readonly limit: number | undefined;
  /** Undefined if the quota could not be read. */
  readonly usage: number | undefined;
  /** The figure that was judged: the peak, or the maximum. */
  readonly need: number;
  readonly verdict: Verdict;
  /** For `cannot-tell`. */
  readonly reason?: string;
  /** For `does-not-fit`. */
  readonly missing?: number;
  /** It has room for the apply, but not for its autoscalers at their top. */
  readonly isOutgrown?: boolean;
  /** The largest first. The amount is left out where it comes from a sensitive value. */
  readonly resources: readonly { readonly address: string; readonly amount?: number }[];
}

export interface Unjudged {
  readonly address: string;
  readonly reason: string;
}

export interface Judgement {
  readonly verdict: Verdict;
  /** Worst first. */
  readonly quotas: readonly JudgedQuota[];
  readonly unjudged: readonly Unjudged[];
}

type Figure = 'peak' | 'maximum';

export function judge(
  plan: Pick<Plan, 'gaps'>,
  needs: readonly ResourceNeed[],
  resolve: Resolve,
  isAtMaximum: boolean,
): Judgement {
  const figure = isAtMaximum ? 'maximum' : 'peak';
  const counts = ({ isUntouched }: ResourceNeed): boolean => isAtMaximum || !isUntouched;
  const tallies = tally(needs, resolve).filter(({ shares }) =>
    shares.some(({ need }) => counts(need)),
  );
  const quotas = tallies.flatMap((one) => judgeQuota(one, figure) ?? []).sort(worstFirst);

  const doubts = [
    ...plan.gaps,
    ...needs
      .filter(counts)
      .flatMap(({ address, doubts }) => doubts.map((reason) => ({ address, reason }))),
    ...tallies.flatMap((one) => unsureOf(one, figure)),
  ];
  const unjudged = [...groupBy(doubts, ({ address }) => address)].map(([address, all]) => ({
    address,
    reason: [...new Set(all.map(({ reason }) => reason))].join(' '),
  }));
  const worst = quotas[0]?.verdict ?? 'fits';
  return {
    verdict: worst === 'fits' && unjudged.length > 0 ? 'cannot-tell' : worst,
    quotas,
    unjudged,
  };
}

function judgeQuota({ quota, shares: all }: QuotaTally, figure: Figure): JudgedQuota | undefined {
  const shares = all.filter(({ unsure }) => !unsure);
  if (shares.length === 0) return undefined;
  const { project, location, name, dimension } = quota;
  const { usage, limit } = isRead(quota) ? quota : { usage: undefined, limit: undefined };
  const figures = totalOf(shares);
  const need = figures[figure];
  const resources = resourcesOf(shares, figure);
  const row = {
    quota,
    project,
    location,
    name,
    dimension,
    usage,
    limit,
    ...figures,
    need,
    resources,
  };

  const headroom = isRead(quota) ? headroomOf(quota) : undefined;
  if (need <= 0 || need <= (headroom ?? -1)) {
    const isOutgrown = figures.maximum > Math.max(headroom ?? Infinity, 0);
    return { ...row, verdict: 'fits', isOutgrown };
  }
  if (headroom !== undefined) return { ...row, verdict: 'does-not-fit', missing: need - headroom };
  const reason = isRead(quota) ? 'Its limit is not known.' : quota.reason;
  return { ...row, verdict: 'cannot-tell', reason };
}

function resourcesOf(shares: readonly Share[], figure: Figure): JudgedQuota['resources'] {
  // A replaced resource that is still to be deleted has the same address as its successor.
  const all = [...groupBy(shares, ({ need }) => need.address)].map(([address, own]) => {
    const total = totalOf(own);
    const isSensitive = own.some(({ need }) => need.isSensitive);
    return { address, amount: isSensitive ? undefined : total[figure] || total.change };
  });
  // Its place in the order would give a sensitive amount away.
  const rank = ({ amount }: { amount?: number }): number => amount ?? -Number.MAX_VALUE;
  return all.sort((a, b) => rank(b) - rank(a));
}

/** The resources whose unsure amounts decide whether the quota has room. */
function unsureOf({ quota, shares }: QuotaTally, figure: Figure): Unjudged[] {
  const unsure = shares.filter((share) => share.unsure && Math.max(share.peak, share[figure]) > 0);
  if (unsure.length === 0) return [];
  const room = isRead(quota) ? headroomOf(quota) : undefined;
  if (room !== undefined && totalOf(shares)[figure] <= room) return [];
  const state = room === undefined ? 'could not be read' : 'may have no room for it';
  return unsure.map(({ need, unsure: why }) => ({
    address: need.address,
    reason: `${why} The quota ${quota.name} ${state}.`,
  }));
}

function worstFirst(a: JudgedQuota, b: JudgedQuota): number {
  const fullness = ({ usage = 0, need, limit = Infinity }: JudgedQuota): number =>
    need > 0 ? Math.min((usage + need) / limit, Number.MAX_VALUE) : -1;
  return (
    VERDICTS.indexOf(a.verdict) - VERDICTS.indexOf(b.verdict) ||
    fullness(b) - fullness(a) ||
    byRowKey(a, b)
  );
}
