// The only code that changes a quota.

import { createHash } from 'node:crypto';
import type { Preference, PreferenceChange } from '../../google/apis.js';
import { type CallError, toCallError } from '../../google/error.js';
import { GET_INFO } from '../../inventory/sources/cloud-quotas/catalog.js';
import { backoffMs, RETRY_POLICY } from '../../run/retry.js';
import type { Run } from '../../run/run.js';
import type { Limit } from './limits.js';
import { type Plan, planIncrease } from './plan.js';
import { listPreferences } from './preferences.js';

const MAX_CONFLICTS = 3;

export type Contact = Pick<PreferenceChange, 'email' | 'justification'>;

/** Without a preference nothing was filed, and the plan's verdict says why. */
export interface Filing {
  readonly plan: Plan;
  readonly filed?: Preference;
}

/** The request was sent, and no answer says whether Google has it. */
export class UnknownOutcome extends Error {
  override readonly name = 'UnknownOutcome';

  constructor(readonly error: CallError) {
    super(error.message, { cause: error });
  }
}

/** The same for the same limit, so that Google refuses a second request that crosses the first. */
export function preferenceIdOf({ limit, existing }: Plan): string {
  if (existing) return existing.id;
  const { shape, dimensions, name, dimension = '', location } = limit;
  const identity = JSON.stringify([
    shape.service,
    shape.quotaId,
    Object.entries(dimensions).sort(),
  ]);
  const words = `${name.slice(0, 24)} ${dimension.slice(0, 12)} ${location}`.toLowerCase();
  const hash = createHash('sha256').update(identity).digest('hex').slice(0, 8);
  return `${words.slice(0, 54)} ${hash}`.replace(/[^a-z0-9]+/g, '-');
}

/** Has Google check the request. Resolves to the plan that it checked, which may be a newer one. */
export async function validate(run: Run, first: Plan, contact: Contact): Promise<Plan> {
  let plan = first;
  for (let conflicts = 1; plan.verdict === 'ask'; conflicts++) {
    try {
      await run.google.call('cloudquotas.quotaPreferences.validate', changeOf(plan, contact));
      break;
    } catch (error) {
      if (toCallError(error).reason !== 'conflict' || conflicts === MAX_CONFLICTS) throw error;
      plan = await planAgain(run, plan);
    }
  }
  return plan;
}

/**
 * Files the value that was confirmed. Each try starts from what Google has at that moment, since
 * the user may have taken minutes to answer, and a try that failed may have been stored.
 */
export async function file(run: Run, confirmed: Plan, contact: Contact): Promise<Filing> {
  const startedAt = run.clock.monotonic();
  let plan = await planAgain(run, confirmed);
  let mayBeStored = false;

  for (let tries = 1; plan.verdict === 'ask'; tries++) {
    const sent = plan;
    const verb = sent.existing ? 'patch' : 'create';
    let error: CallError;
    try {
      const change = changeOf(sent, contact);
      return { plan, filed: await run.google.call(`cloudquotas.quotaPreferences.${verb}`, change) };
    } catch (thrown) {
      error = toCallError(thrown);
    }
    const isConflict = error.reason === 'conflict';
    mayBeStored ||= error.isRetryable && error.reason !== 'throttled';
    const giveUp = (cause: unknown): never => {
      throw mayBeStored ? new UnknownOutcome(toCallError(cause)) : cause;
    };
    if (!isConflict && !error.isRetryable) giveUp(error);

    const waitMs = isConflict
      ? tries < MAX_CONFLICTS
        ? 0
        : undefined
      : backoffMs(RETRY_POLICY, error, tries, run.clock.monotonic() - startedAt);
    if ((waitMs ?? 0) > RETRY_POLICY.patienceMs) giveUp(error);
    await run.deadlines.reading.sleep(waitMs ?? 0).catch(giveUp);
    plan = await planAgain(run, sent).catch(giveUp);
    if (mayBeStored && hasArrived(sent, plan.existing)) return { plan: sent, filed: plan.existing };
    if (waitMs === undefined && plan.verdict === 'ask') giveUp(error);
  }
  return { plan };
}

/** Google often answers within seconds, but never in its reply. An error here only ends the wait. */
export async function awaitAnswer(
  run: Run,
  { project }: Limit,
  filed: Preference,
  seconds: number,
): Promise<Preference> {
  const deadline = run.deadlines.reading;
  let latest = filed;
  try {
    for (let waited = 0, pause = 1; latest.isPending && waited < seconds; pause++) {
      const step = Math.min(pause, seconds - waited, 30);
      await deadline.sleep(step * 1000);
      waited += step;
      const request = { project, id: filed.id };
      const read = await run.google.call('cloudquotas.quotaPreferences.get', request);
      const isOlder = (read.updated ?? 0) < (filed.updated ?? 0);
      if (read.requested === filed.requested && !isOlder) latest = read;
    }
  } catch (error) {
    run.log.write('INFO', 'Stopped waiting for an answer.', { detail: toCallError(error).message });
  }
  return latest;
}

/** A percentage is not taken again: the first try may have raised the limit already. */
async function planAgain(run: Run, { limit, requested }: Plan): Promise<Plan> {
  const { project, shape } = limit;
  // In this order, a grant between the two reads shows in the limit.
  const preferences = await listPreferences(run, project);
  const { service, quotaId } = shape;
  const info = await run.google.call(GET_INFO, { project, service, quotaId });
  return planIncrease({ ...limit, info }, preferences, { value: requested });
}

/** A denied request for the same value was there before, so the value alone proves nothing. */
function hasArrived({ requested, existing: before }: Plan, now: Preference | undefined): boolean {
  return (
    now?.requested === requested && (now.etag !== before?.etag || now.updated !== before?.updated)
  );
}

function changeOf(plan: Plan, contact: Contact): PreferenceChange {
  const { limit, existing, requested } = plan;
  return {
    ...contact,
    project: limit.project,
    id: preferenceIdOf(plan),
    service: limit.shape.service,
    quotaId: limit.shape.quotaId,
    dimensions: existing?.dimensions ?? limit.dimensions,
    requested,
    etag: existing?.etag,
  };
}
