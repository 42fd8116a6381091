// Turns what the rules say of a resource before and after the apply into what it needs.

import type { MachineTypes } from '../../analysis/machines/machine-type.js';
import { compare, type Difference } from './difference.js';
import { footprintAt, NOTHING, type Placed } from './placed.js';
import type { Change, Side } from './plan/plan.js';
import type { Resources } from './plan/resource.js';
import { RULES, SCALING_RULES } from './rules/index.js';
import { mayTakeQuota } from './rules/uncovered.js';

const ACTIONS: readonly unknown[] = ['no-op', 'read', 'create', 'update', 'delete', 'forget'];

export interface ResourceNeed extends Difference {
  readonly address: string;
  readonly isSensitive: boolean;
  readonly waitsFor?: string;
}

/** Undefined for a resource that needs nothing and gives nothing back. */
export function needOf(
  change: Change,
  resources: Resources,
  machineTypes: MachineTypes,
): ResourceNeed | undefined {
  const { address, type, actions } = change;
  const does = (action: string): boolean => actions.includes(action);
  const rule = RULES.get(type);
  const isBuilt = does('create') || does('update');
  if (!rule && !mayTakeQuota(type)) return undefined;
  if (actions.length === 0 || !actions.every((action) => ACTIONS.includes(action))) {
    return unjudged(address, 'The plan has an action for it that is not known.');
  }
  if (!rule) {
    return isBuilt
      ? unjudged(address, 'It may take quota, and no rule covers its type.')
      : undefined;
  }
  if (isBuilt && !change.after) return unjudged(address, 'Its attributes are not in the plan.');
  const isInPlace = does('update') || (does('no-op') && SCALING_RULES.has(rule));
  if (!isInPlace && !isBuilt && !does('delete')) return undefined;

  let isSensitive = false;
  const at = (side: Side): Placed =>
    footprintAt(
      resources.view(change, side, () => (isSensitive = true)),
      rule,
      machineTypes,
    );
  const isFreed = isInPlace || (does('delete') && change.before?.deletion_policy !== 'ABANDON');
  const before = isFreed && change.before ? at('before') : NOTHING;
  const after = isInPlace || isBuilt ? at('after') : NOTHING;
  const need = compare(before, after, { isInPlace, overlaps: actions[0] === 'create' });
  if (need.isUntouched && !after.atMaximum) return undefined;
  return { address, isSensitive, waitsFor: after.waitsFor, ...need };
}

function unjudged(address: string, reason: string): ResourceNeed {
  const nothing = { before: [], after: [], during: [], atMaximum: [] };
  return { address, ...nothing, doubts: [reason], isSensitive: false, isUntouched: false };
}
