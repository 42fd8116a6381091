import type { Plan } from '../../../features/increase/plan.js';
import { type State, stateOf } from '../../../features/increase/preferences.js';
import type { Preference } from '../../../google/apis.js';
import { isZone, regionOf } from '../../../quota/location.js';
import { UNLIMITED } from '../../../quota/quota.js';
import { EXIT, type ExitStatus } from '../../exit.js';
import type { Field } from '../../terminal/fields.js';
import {
  amountJson,
  amountText,
  consoleLink,
  titleOf,
  unlistedWarning,
  whyNotAdjustable,
} from './wording.js';

export const NEEDS_EMAIL =
  'Google needs --email for an increase: the address of a person who may change quotas, not of a group.';

/** How the command ended, unless with an error. */
export type Result = State | 'unchanged' | 'valid' | 'not-validated' | 'not-confirmed';

export interface Outcome {
  readonly plan: Plan;
  readonly result: Result;
  readonly filed?: Preference;
}

export function statusOf({ result }: Outcome): ExitStatus {
  if (result === 'denied') return EXIT.quotaInTheWay;
  return result === 'not-confirmed' ? EXIT.incomplete : EXIT.done;
}

/** Why nothing may be asked. Undefined if the plan is to ask, or if there is no need to. */
export function refusalOf(plan: Plan): [message: string, status: ExitStatus] | undefined {
  const { limit, current, requested, floor, verdict } = plan;
  const title = titleOf(limit);
  if (verdict === 'unknown-limit')
    return [`Google gives no limit for ${title}, so a request might lower it.`, EXIT.incomplete];
  if (current === UNLIMITED) {
    const regional = isZone(limit.location)
      ? ` Its region has a limit of its own: --location ${regionOf(limit.location)}`
      : '';
    return [`${title} is unlimited, and any number would lower it.${regional}`, EXIT.badInput];
  }
  if (current === 0 && requested === 0 && plan.isRelative)
    return [
      `The limit of ${title} is 0, which no percentage raises. Give a number, such as --to 8.`,
      EXIT.badInput,
    ];
  if (verdict === 'lower') {
    const what = {
      limit: 'the limit in force',
      pending: 'the pending request',
      granted: 'what Google has granted',
    };
    return [
      `${requested} is below ${what[floor.kind]} for ${title}, which is ${amountText(floor.value)}. This command never lowers it.`,
      EXIT.badInput,
    ];
  }
  if (verdict === 'ask' || verdict === 'equal') return undefined;
  const link = consoleLink(limit.project, limit.info.metric);
  return [`Cannot raise ${title}. ${whyNotAdjustable(limit)} See ${link}`, EXIT.quotaInTheWay];
}

export function fieldsOf({ limit, current = 0, requested, existing, verdict }: Plan): Field[] {
  const rise =
    current > 0 && requested > current
      ? ` (+${Number((100 * (requested / current - 1)).toFixed(1))}%)`
      : '';
  const fields: Field[] = [
    ['Quota id', `${limit.info.quotaId} of ${limit.shape.service}`],
    ['Limit', amountText(current)],
    ['Request', `${requested}${rise}`],
  ];
  if (existing && verdict === 'ask')
    fields.push([
      'Replaces',
      `the ${stateOf(existing).replace('-', ' ')} request for ${amountText(existing.requested)}`,
    ]);
  if (!limit.isListed) fields.push(['Check', unlistedWarning(limit), 'yellow']);
  return fields;
}

export function sentenceOf({ plan, result, filed }: Outcome, isDryRun: boolean): string {
  const { requested, current, floor } = plan;
  const detail = filed?.stateDetail ? ` Google says: ${filed.stateDetail}` : '';
  const unchanged = {
    limit: `The limit is ${requested} already.`,
    pending: `A request for ${requested} is pending already.`,
    granted: `Google has granted ${requested} already, though it is not in force yet.`,
  };
  const sentences: Record<Result, string> = {
    unchanged: `${unchanged[floor.kind]} Nothing was filed.`,
    valid: `The request is valid, which is no promise of a grant. Nothing was filed: ${isDryRun ? 'this is a dry run' : 'add --yes to file it'}.`,
    'not-validated': `Nothing was validated or filed. ${NEEDS_EMAIL}`,
    'not-confirmed': 'Nothing was filed.',
    pending: `Filed, and pending: the limit stays ${current} until Google answers. Follow it with:`,
    granted: `Granted: ${filed?.granted}. It can take some minutes to be in force.`,
    'partly-granted': `Partly granted: ${filed?.granted} of the ${requested} that were asked for.${detail}`,
    denied: `Filed, and denied: the limit stays ${current}.${detail}`,
  };
  return sentences[result];
}

export function jsonOf({ plan, result, filed }: Outcome): object {
  const { limit, current, requested, existing, floor } = plan;
  const preference = filed ?? existing;
  return {
    project: limit.project,
    location: limit.location,
    quota_name: limit.name,
    dimension: limit.dimension ?? null,
    service: limit.shape.service,
    quota_id: limit.info.quotaId,
    limit: amountJson(current),
    requested,
    granted: amountJson(filed?.granted),
    filed: filed !== undefined,
    state: result === 'unchanged' && floor.kind === 'pending' ? 'pending' : result,
    id: preference?.id ?? null,
    detail: filed?.stateDetail ?? null,
  };
}
