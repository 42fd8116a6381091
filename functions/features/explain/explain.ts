import type { AdjusterSettings, Preference } from '../../google/apis.js';
import { isZone, selectsLocation } from '../../quota/location.js';
import { type Quota, UNLIMITED } from '../../quota/quota.js';
import type { Refusal } from '../../quota/refusals.js';
import type { Run } from '../../run/run.js';
import type { RegionWithRoom } from '../check/regions-with-room.js';
import { forecastQuota, type QuotaForecast } from '../forecast/one-quota.js';
import { listEntries } from '../increase/find.js';
import { type Limit, limitInForce, limitsOfQuota } from '../increase/limits.js';
import { listPreferences, preferencesOn } from '../increase/preferences.js';
import { judgedBy, type Request, requestOf } from '../increase/requests.js';
import { attempt, type Part } from './part.js';
import { roomFor } from './room.js';
import { firstError, type Match, placeOf, type Search } from './search.js';

/** A part's value is undefined where the part does not apply, or Google has nothing for it. */
export interface Explanation {
  readonly match: Match;
  readonly kind: Quota['kind'] | undefined;
  readonly usage: Part<number | undefined>;
  /** As the alerts have it, else as Cloud Quotas does. */
  readonly limit: Part<number | undefined>;
  readonly history: Part<QuotaForecast | undefined>;
  readonly refusals: Part<Refusal | undefined>;
  /** What a request would change, the tightest first. */
  readonly adjustable: Part<readonly Limit[]>;
  readonly requests: Part<readonly Request[]>;
  readonly adjuster: Part<AdjusterSettings>;
  readonly room: Part<readonly RegionWithRoom[] | undefined>;
}

export async function explainQuota(run: Run, search: Search, match: Match): Promise<Explanation> {
  const { project, quota } = match;
  const [history, adjustable, preferences, adjuster] = await Promise.all([
    attempt(quota ? forecastQuota(run, search.query, quota) : Promise.resolve(undefined)),
    attempt(limitsOn(run, search, match)),
    attempt(listPreferences(run, project)),
    attempt(run.google.call('cloudquotas.quotaAdjusterSettings.get', { project })),
  ]);
  const [tightest] = adjustable.value ?? [];
  const usage = usageOf(search, match);
  const limit = quota?.limit ?? (tightest && limitInForce(tightest));
  const refusal = search.refusals.refusals.find((one) => placeOf(one) === placeOf(match));
  const refusalsError = refusal ? undefined : firstError(search.refusals);
  return {
    match,
    kind: quota?.kind ?? tightest?.shape.kind,
    usage,
    limit: limit === undefined && adjustable.error ? adjustable : { value: limit },
    history: usage.error ? usage : history,
    refusals: refusalsError ? { error: refusalsError } : { value: refusal },
    adjustable,
    requests: preferences.error
      ? preferences
      : { value: requestsFor(match, tightest, preferences.value) },
    adjuster,
    room: usage.error
      ? usage
      : await attempt(roomFor(run, search, match, (limit ?? 0) - (usage.value ?? 0))),
  };
}

async function limitsOn(
  run: Run,
  { inCloudQuotas }: Search,
  { quota, limit }: Match,
): Promise<Limit[]> {
  if (limit?.shape.isPerUser || !quota) {
    if (inCloudQuotas.error) throw inCloudQuotas.error;
    return limit ? [limit] : [];
  }
  const listed = inCloudQuotas.value?.entries.filter(
    ({ shape }) => shape.service === quota.service,
  );
  if (inCloudQuotas.error?.isRetryable) throw inCloudQuotas.error;
  const entries = listed?.length ? listed : await listEntries(run, quota.project, quota.service);
  const amountOf = (one: Limit): number => limitInForce(one) ?? UNLIMITED;
  return limitsOfQuota(entries, quota).sort((a, b) => amountOf(a) - amountOf(b) || 0);
}

/** No usage series means 0 only where Google would have written one, and all of them were read. */
function usageOf(
  { usages, query }: Search,
  { quota, limit, location, hasRefused }: Match,
): Part<number | undefined> {
  if (quota) return { value: quota.usage };
  const error = firstError(usages);
  if (error) return { error };
  const isZero =
    limit?.isListed &&
    !hasRefused &&
    !limit.shape.isPerUser &&
    !isZone(location) &&
    selectsLocation(query.regions, location) &&
    // A total without the dimension may hold this one's usage.
    !usages.quotas.some(
      (one) =>
        one.form !== 'family' &&
        one.location === location &&
        one.metric === limit.info.metric &&
        one.windowSeconds === limit.shape.windowSeconds,
    );
  return { value: isZero ? 0 : undefined };
}

function requestsFor(
  match: Match,
  limit: Limit | undefined,
  all: readonly Preference[],
): Request[] {
  const { project, quota } = match;
  if (limit)
    return preferencesOn(limit, all).map((one) =>
      judgedBy(limit.info, requestOf(project, one, limit.shape)),
    );
  // Without Cloud Quotas' list, by the id or the name.
  const own = Object.values(quota?.dimensions ?? {});
  return all
    .map((one) => requestOf(project, one))
    .filter(({ name, preference }) => preference.quotaId === quota?.quotaId || name === match.name)
    .filter(({ location }) => location === match.location || location === 'all')
    .filter(
      ({ dimension }) => !dimension || dimension.split('/').every((value) => own.includes(value)),
    );
}
