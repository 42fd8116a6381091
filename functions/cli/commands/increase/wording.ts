// What `increase`, `requests` and `explain` say in the same way.

import { type Limit, limitInForce, type Wanted } from '../../../features/increase/limits.js';
import { ownDimensions, servicesFor } from '../../../features/increase/names.js';
import type { State } from '../../../features/increase/preferences.js';
import type { CallError } from '../../../google/error.js';
import type { Labels } from '../../../quota/labels.js';
import { nearestFew } from '../../../quota/nearest.js';
import { UNLIMITED } from '../../../quota/quota.js';
import { type Named, selectorOf } from '../../../quota/selector.js';
import { adviceFor } from '../../../run/advice.js';
import type { CommandPart } from '../../terminal/command-line.js';
import type { Style } from '../../terminal/screen.js';

export const STATE_STYLES: Readonly<Record<State, Style>> = {
  pending: 'yellow',
  granted: 'green',
  'partly-granted': 'yellow',
  denied: 'red',
};

const INELIGIBLE: Readonly<Record<string, string>> = {
  NO_VALID_BILLING_ACCOUNT: 'The project has no valid billing account. Link one, and ask again.',
  NOT_ENOUGH_USAGE_HISTORY:
    "The project has too little usage history. Use what it has for a while, or ask Google's sales team.",
  NOT_SUPPORTED: "Google takes no request for this quota through its API. Ask Google's support.",
};

export const amountText = (amount: number | undefined): string =>
  amount === UNLIMITED ? 'unlimited' : `${amount ?? 'unknown'}`;

export const amountJson = (amount: number | undefined): number | null =>
  amount === undefined || amount === UNLIMITED ? null : amount;

export const dayOf = (time: number | undefined): string =>
  time === undefined ? '?' : new Date(time).toISOString().slice(0, 10);

export const titleOf = (quota: Named & { project: string; location: string }): string =>
  `${selectorOf(quota)} in ${quota.project}, ${quota.location}`;

/** Undefined if Google says nothing against a request. */
export function whyNotAdjustable(limit: Limit): string | undefined {
  if (limitInForce(limit) === UNLIMITED) return 'It is unlimited already.';
  const { isFixed, ineligibility, requestUri } = limit.info;
  const elsewhere = requestUri ? ` Its service takes requests at ${requestUri}` : '';
  if (isFixed) return `It is a fixed limit. Use less, or spread the load.${elsewhere}`;
  if (!ineligibility) return undefined;
  const why = INELIGIBLE[ineligibility] ?? "Ask Google's support.";
  return `It is not eligible for an increase (${ineligibility}). ${why}${elsewhere}`;
}

export function unlistedWarning({ info, dimensions }: Limit): string {
  const keys = ownDimensions(info);
  const textOf = (labels: Labels): string => keys.flatMap((key) => labels[key] ?? []).join('/');
  const near = nearestFew(
    textOf(dimensions),
    info.values.map((one) => textOf(one.dimensions)).filter(Boolean),
  );
  const hint = near.length > 0 ? ` The nearest that it lists: ${near.join(', ')}.` : '';
  return `Google lists no limit of its own for ${keys.join('/')} ${textOf(dimensions)}, so it has the default, as a misspelt name would.${hint}`;
}

export function consoleLink(project: string, metric?: string): string {
  const query = new URLSearchParams({ project, ...(metric && { metric }) });
  return `https://console.cloud.google.com/iam-admin/quotas?${query}`;
}

/** The cause of an error and its fix, as a clause that follows a colon. */
export function causeOf(error: CallError, project: string): string {
  if (error.reason === 'out-of-time') return error.message;
  const { cause, fix } = adviceFor(error, project);
  // The usual advice for these is meant for a schedule.
  const isPlain =
    error.isRetryable || ['rejected', 'not-found', 'unexpected'].includes(error.reason);
  return isPlain ? `${cause}. ${error.message}` : `${cause}. ${fix}`;
}

/** What names a limit on the command line. It goes by Google's id if a twin shares its name. */
export function selectorArguments(limit: Limit, hasTwin: boolean): CommandPart[] {
  const { info, shape, dimension } = limit;
  const selector = selectorOf(
    hasTwin || shape.isPerUser ? { name: info.quotaId, dimension } : limit,
  );
  const isFound = servicesFor(selector.toLowerCase(), []).includes(shape.service);
  return isFound ? [selector] : [selector, ['--services', shape.service]];
}

export const inPlace = ({ project, location }: Wanted): string =>
  location ? `${project}, ${location}` : project;
