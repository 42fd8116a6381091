import type { Explanation } from '../../../features/explain/explain.js';
import { limitInForce } from '../../../features/increase/limits.js';
import { floorOf } from '../../../features/increase/plan.js';
import { UNLIMITED } from '../../../quota/quota.js';
import { selectorOf } from '../../../quota/selector.js';
import type { CommandPart } from '../../terminal/command-line.js';
import { THRESHOLDS } from '../../terminal/quota-table.js';
import { amountText, selectorArguments, whyNotAdjustable } from '../increase/wording.js';

/** The suggested limit is at least this much higher, ends the warning, and lasts this long. */
const SUGGESTED = { rise: 1.25, ratio: 0.75, days: 90 } as const;

export interface Next {
  readonly advice: string;
  readonly command?: readonly CommandPart[];
}

export function nextStep({
  match,
  usage,
  history,
  refusals,
  adjustable,
  requests,
  room,
}: Explanation): Next {
  const { project, location } = match;
  const all = requests.value ?? [];
  const [deciding] = all;
  if (all.find(({ state }) => state !== 'denied')?.state === 'pending')
    return {
      advice: 'Wait for the answer to the pending request:',
      command: ['requests', project],
    };
  if (adjustable.error)
    return {
      advice: 'Ask in the console, or find out why Cloud Quotas cannot be read:',
      command: ['doctor', project, ['--services', 'all']],
    };

  const [limit, twin] = adjustable.value;
  const current = limit && limitInForce(limit);
  if (!limit || current === undefined) return { advice: 'Look for this limit in the console.' };
  if (current === UNLIMITED) return { advice: 'Nothing: there is no limit to raise.' };
  const floor = floorOf(
    limit,
    all.map(({ preference }) => preference),
  );
  if (floor.kind === 'granted')
    return {
      advice: `Wait: Google has granted ${amountText(floor.value)}, which is not in force yet.`,
    };
  if (whyNotAdjustable(limit)) {
    const move = room.value?.length ? 'move to a region with room' : 'spread it over more projects';
    return { advice: `Free what is not needed, or ${move}.` };
  }

  const { forecast } = history.value ?? {};
  const growth = forecast?.state === 'filling' ? forecast.growthPerDay * SUGGESTED.days : 0;
  const needed = (usage.value ?? 0) + growth;
  const isTight = needed >= THRESHOLDS.warning * current || refusals.value !== undefined;
  const isSure = !usage.error && !history.error && !refusals.error && usage.value !== undefined;
  const to = roundedUp(
    Math.max(current * SUGGESTED.rise, (usage.value ?? 0) / SUGGESTED.ratio, needed, 1),
  );
  const opening =
    deciding?.state === 'denied'
      ? 'The last request was denied; a --justification may help. To ask again'
      : isTight || !isSure
        ? `To ask for more${growth > 0 ? `, enough for ${SUGGESTED.days} days of growth` : ''}`
        : 'There is room for now. To ask for more all the same';
  const [selector = selectorOf(match), ...services] = selectorArguments(limit, twin !== undefined);
  return {
    advice: `${opening}, add your --email to this:`,
    command: [
      'increase',
      project,
      selector,
      ...services,
      ['--location', location],
      ['--to', `${to}`],
    ],
  };
}

/** To two digits, since it is an estimate. */
function roundedUp(amount: number): number {
  const step = 10 ** Math.max(Math.floor(Math.log10(amount)) - 1, 0);
  return Math.ceil(amount / step) * step;
}
