import { type Forecast, MIN_HISTORY_DAYS } from '../../../analysis/forecast/forecast.js';
import type { Explanation } from '../../../features/explain/explain.js';
import type { Part } from '../../../features/explain/part.js';
import type { Match } from '../../../features/explain/search.js';
import { type Limit, limitInForce } from '../../../features/increase/limits.js';
import type { Request } from '../../../features/increase/requests.js';
import { ratioOf, UNLIMITED } from '../../../quota/quota.js';
import { selectorOf } from '../../../quota/selector.js';
import { count, someOf } from '../../../run/wording.js';
import { commandLines } from '../../terminal/command-line.js';
import { FIELD_WIDTH, type Field, fieldLines } from '../../terminal/fields.js';
import { percentOf, styleOf } from '../../terminal/quota-table.js';
import type { Screen } from '../../terminal/screen.js';
import { printable, wrap } from '../../terminal/text.js';
import {
  amountText,
  causeOf,
  consoleLink,
  dayOf,
  titleOf,
  unlistedWarning,
  whyNotAdjustable,
} from '../increase/wording.js';
import { chartOf } from './chart.js';
import type { Next } from './next.js';

export interface Report {
  readonly explanation: Explanation;
  /** The other locations and dimensions that the selector names, where they are in use. */
  readonly others: readonly Match[];
  readonly next: Next;
  readonly lookback: string;
}

const NOT_FILLING: Readonly<Record<Exclude<Forecast['state'], 'filling'>, string>> = {
  'not-growing': 'Not growing.',
  full: 'Full already.',
  unlimited: 'It cannot fill.',
  'unknown-limit': 'None, as the limit is unknown.',
  'no-history': 'None: Cloud Monitoring has no history of it.',
  'too-little-history': `None: there are fewer than ${MIN_HISTORY_DAYS} days of history.`,
};

export function linkOf({ match: { project, quota }, adjustable }: Explanation): string {
  const metric = quota?.form === 'compute-api' ? undefined : quota?.metric;
  return consoleLink(project, adjustable.value?.[0]?.info.metric ?? metric);
}

export function reportLines(report: Report, screen: Screen): string[] {
  const { explanation, others, next, lookback } = report;
  const { match, limit, history, refusals, requests, adjuster, room } = explanation;
  const said = new Set<string>();

  /** A part that was not read is marked. Its cause is given once. */
  function field<T>(
    title: string,
    part: Part<T>,
    describe: (value: T) => Field[1],
    style?: Field[2],
  ): Field {
    if (!part.error) return [title, describe(part.value), style];
    const cause = causeOf(part.error, match.project);
    const text = said.has(cause) ? 'Could not be read, as above.' : `Could not be read: ${cause}`;
    said.add(cause);
    return [title, text, 'yellow'];
  }

  const ratio =
    explanation.usage.value === undefined
      ? undefined
      : ratioOf({ usage: explanation.usage.value, limit: limit.value });
  const head = [
    field(
      'Usage',
      explanation.usage,
      (usage) => usageText(usage, ratio, report),
      ratio ? styleOf(ratio) : undefined,
    ),
    field('Limit', limit, (value) => limitText(value, explanation)),
  ];
  const peaks = history.value?.peaks ?? [];
  const chart = peaks.length > 0 ? chartOf(peaks, limit.value) : [];
  const rest = [
    field(history.error ? 'History' : 'Forecast', history, (one) =>
      one
        ? forecastText(one.forecast)
        : `None${explanation.kind === 'allocation' ? ', as Google reports no usage' : ': only allocations are forecast'}.`,
    ),
    field(
      'Refusals',
      refusals,
      (one) =>
        one
          ? `In ${count(one.minutes, 'minute')} of the last ${lookback}, last at ${new Date(one.last).toISOString().slice(0, 16).replace('T', ' ')} UTC.`
          : `None in the last ${lookback}.`,
      refusals.value && 'red',
    ),
    field('Increase', explanation.adjustable, ([one]) => increaseText(one)),
    field('Requests', requests, (all) => (all.length > 0 ? all.map(requestText) : 'None.')),
    field('Adjuster', adjuster, ({ isEnabled, inheritedFrom }) => {
      const state = `${isEnabled === undefined ? 'Unknown' : isEnabled ? 'On' : 'Off'}${inheritedFrom ? `, by ${inheritedFrom}` : ''}`;
      return isEnabled ? `${state}. Google may raise some quotas by itself.` : `${state}.`;
    }),
    field('Room', room, (regions) => {
      const all = regions?.map((one) => `${one.region} (${amountText(one.room)})`);
      return !all
        ? []
        : all.length > 0
          ? `More is free in ${someOf(all)}.`
          : 'No other region has more free.';
    }),
    [
      'Also in use',
      others.length > 0
        ? `${someOf(
            others.map((one) => otherText(one, match)),
            5,
          )}.`
        : [],
    ],
    ['Console', linkOf(explanation)],
  ] satisfies Field[];

  return [
    ...wrap(printable(titleOf(match)), screen.width).map((line) => screen.paint('bold', line)),
    ...fieldLines(head, screen),
    ...chart.map(
      (line, index) =>
        screen.paint('dim', (index === 0 ? 'History' : '').padEnd(FIELD_WIDTH)) + line,
    ),
    ...fieldLines(rest, screen),
    '',
    ...wrap(next.advice, screen.width),
    ...(next.command ? commandLines(next.command, screen.width) : []),
  ];
}

function usageText(
  usage: number | undefined,
  ratio: number | undefined,
  { explanation, lookback }: Report,
): string {
  if (usage === undefined) return 'Unknown: Google reports none for this limit.';
  const { kind, match } = explanation;
  if (!match.quota)
    return `0: Google reports no use${kind === 'allocation' ? '' : ` in the last ${lookback}`}.`;
  const share =
    ratio === undefined || explanation.limit.value === UNLIMITED ? '' : ` (${percentOf(ratio)})`;
  const when = match.dimension?.endsWith('per_day')
    ? ' since midnight, Pacific time'
    : ` at its peak in the last ${lookback}`;
  return `${usage}${share}${kind === 'allocation' ? '' : when}`;
}

function limitText(limit: number | undefined, { adjustable, match }: Explanation): string[] {
  const [one] = adjustable.value ?? [];
  const other = (one && limitInForce(one)) ?? limit;
  const lag =
    other === limit
      ? ''
      : `, but Cloud Quotas has ${amountText(other)}. A change takes time to show everywhere.`;
  const isInUse = match.quota?.usage || match.hasRefused;
  const doubt =
    match.limit && !match.limit.isListed && !isInUse ? [unlistedWarning(match.limit)] : [];
  return [amountText(limit) + lag, ...doubt];
}

function increaseText(limit: Limit | undefined): string {
  if (!limit) return 'Cloud Quotas lists no such limit.';
  return whyNotAdjustable(limit) ?? `Can be requested, as ${limit.info.quotaId}.`;
}

function forecastText(forecast: Forecast): string {
  if (forecast.state !== 'filling') return NOT_FILLING[forecast.state];
  const { days, earliest, latest, growthPerDay } = forecast;
  const pace = `${Number(growthPerDay.toPrecision(2))} a day`;
  if (latest === 0) return `It has grown into its limit, by ${pace}.`;
  const range = `${Math.floor(earliest)} to ${latest === null ? 'never' : Math.ceil(latest)}`;
  return `Full in about ${count(Math.round(days), 'day')} (${range}), growing by ${pace}.`;
}

function requestText({ state, location, preference }: Request): string {
  const { requested, granted, updated, isFromAdjuster, stateDetail } = preference;
  const outcome = state === 'partly-granted' ? `partly granted (${amountText(granted)})` : state;
  const asked = `For ${amountText(requested)}${location === 'all' ? ' in every region' : ''}${isFromAdjuster ? ', by the adjuster' : ''}`;
  const detail = stateDetail && state !== 'granted' ? ` Google says: ${stateDetail}` : '';
  return `${asked}: ${outcome} ${state === 'pending' ? 'since' : 'on'} ${dayOf(updated)}.${detail}`;
}

function otherText(other: Match, shown: Match): string {
  const ratio = other.quota && ratioOf(other.quota);
  const name = selectorOf(other) === selectorOf(shown) ? '' : `${selectorOf(other)} in `;
  return `${name}${other.location}${ratio === undefined ? '' : ` (${percentOf(ratio)})`}`;
}
