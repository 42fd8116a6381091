import type { Forecast } from '../../../analysis/forecast/forecast.js';
import type { Explanation } from '../../../features/explain/explain.js';
import type { Match } from '../../../features/explain/search.js';
import { limitInForce } from '../../../features/increase/limits.js';
import type { CallError } from '../../../google/error.js';
import { ratioOf, UNLIMITED } from '../../../quota/quota.js';
import { commandLines } from '../../terminal/command-line.js';
import { amountJson, causeOf, whyNotAdjustable } from '../increase/wording.js';
import { requestJson } from '../requests.js';
import { linkOf, type Report } from './text.js';

/** The parts that could not be read, by their fields' names. */
export function unreadParts({
  match: _,
  kind: __,
  adjustable,
  ...parts
}: Explanation): [string, CallError][] {
  return Object.entries({ ...parts, increase: adjustable }).flatMap(([name, { error }]) =>
    error ? [[name, error]] : [],
  );
}

/** The fields of `report`, with nulls for what no usage series has. */
export function matchJson({ project, location, name, dimension, quota, limit }: Match): object {
  return {
    project,
    location,
    quota_name: name,
    dimension: dimension ?? null,
    usage: quota?.usage ?? null,
    limit: amountJson(quota ? quota.limit : limit && limitInForce(limit)),
    ratio: (quota && ratioOf(quota)) ?? null,
  };
}

export function reportJson({ explanation, others, next, lookback }: Report): object {
  const { match, kind, history, refusals, adjustable, requests, adjuster, room } = explanation;
  const [usage, limit] = [explanation.usage.value, explanation.limit.value];
  const [one] = adjustable.value ?? [];
  const { last, minutes = 0 } = refusals.value ?? {};
  return {
    ...matchJson(match),
    usage: usage ?? null,
    limit: amountJson(limit),
    ratio: (usage === undefined ? undefined : ratioOf({ usage, limit })) ?? null,
    unlimited: limit === UNLIMITED,
    kind: kind ?? null,
    history: history.value?.peaks ?? null,
    forecast: history.value ? forecastJson(history.value.forecast) : null,
    refusals: refusals.error
      ? null
      : { lookback, minutes, last: last ? new Date(last).toISOString() : null },
    increase: one
      ? {
          possible: !whyNotAdjustable(one),
          reason: whyNotAdjustable(one) ?? null,
          service: one.shape.service,
          quota_id: one.info.quotaId,
          limit: amountJson(limitInForce(one)),
        }
      : null,
    requests: requests.value?.map(requestJson) ?? null,
    adjuster: adjuster.value
      ? {
          enabled: adjuster.value.isEnabled ?? null,
          inherited_from: adjuster.value.inheritedFrom ?? null,
        }
      : null,
    room:
      room.value?.map(({ region, room: free }) => ({ location: region, free: amountJson(free) })) ??
      null,
    others: others.map(matchJson),
    console_url: linkOf(explanation),
    next: next.command ? commandLines(next.command, Infinity, '').join('') : null,
    unread: unreadParts(explanation).map(([part, error]) => ({
      part,
      cause: error.reason,
      message: causeOf(error, match.project),
    })),
  };
}

function forecastJson(forecast: Forecast): object {
  if (forecast.state !== 'filling') return forecast;
  const { growthPerDay, ...rest } = forecast;
  return { ...rest, growth_per_day: growthPerDay };
}
