import { CallError, type Reason } from './error.js';

/** A Google error, whichever way it came. */
export interface ErrorReply {
  /** The HTTP status, or its equivalent for a gRPC code. */
  readonly status: number;
  readonly message: string;
  /** From `errors[].reason` and from `ErrorInfo`; a reply may have either, both or none. */
  readonly reasons: readonly string[];
  readonly retryAfterMs?: number;
}

const MAX_MESSAGE_LENGTH = 600;

/** Tried in order on the reason codes and the message: a 403 alone has five meanings. */
const MEANINGS_OF_403: readonly (readonly [Reason, RegExp])[] = [
  [
    'vpc-service-controls',
    /SECURITY_POLICY_VIOLATED|vpcServiceControls|prohibited by organization's policy/,
  ],
  ['billing-disabled', /BILLING_DISABLED|billingNotEnabled|requires billing to be enabled/],
  ['api-disabled', /SERVICE_DISABLED|accessNotConfigured|has not been used in project/],
  ['throttled', /rate_?limit_?exceeded|rate limit exceeded|quota exceeded for quota/i],
];

const MONITORING_LIMIT =
  /active time ?series|too many (active |distinct )?(time ?series|metric descriptors)|metric descriptors?\b.*\b(quota|limit)|(quota|limit|maximum)\b.*\bmetric descriptors/i;

export function classify({ status, message, reasons, retryAfterMs }: ErrorReply): CallError {
  const reason = reasonFor(status, `${reasons.join(' ')} ${message}`);
  return new CallError(reason, shortened(message), { retryAfterMs });
}

/** These come as 429, like throttling, but waiting does not help. */
export function isMonitoringLimit(text: string): boolean {
  return MONITORING_LIMIT.test(text) && !/per minute/i.test(text);
}

export function shortened(message: string): string {
  return message.length > MAX_MESSAGE_LENGTH
    ? `${message.slice(0, MAX_MESSAGE_LENGTH)}...`
    : message;
}

function reasonFor(status: number, text: string): Reason {
  if (status === 401) return 'unauthenticated';
  if (status === 403)
    return MEANINGS_OF_403.find(([, pattern]) => pattern.test(text))?.[0] ?? 'permission-denied';
  // A 404 for anything but the project itself must not excuse the project.
  if (status === 404)
    return /'projects\/[^/']+' was not found/.test(text) ? 'project-deleted' : 'not-found';
  if (status === 408 || status === 504) return 'timeout';
  if (status === 429) return isMonitoringLimit(text) ? 'monitoring-limit' : 'throttled';
  // 409: parallel first writes race to create a descriptor.
  if (status === 409 || (status >= 500 && status !== 501)) return 'unavailable';
  return 'rejected';
}

/** An error in getting a token. Only its message is kept, as the original holds the request. */
export function credentialsError(error: unknown): CallError {
  const { message, status, code } = error as { message?: string; status?: number; code?: unknown };
  const isRetryable =
    (status ?? 0) >= 500 ||
    status === 429 ||
    /^E(CONN|TIMEDOUT|AI_AGAIN|NOTFOUND)/.test(String(code));
  return new CallError(isRetryable ? 'unavailable' : 'unauthenticated', shortened(String(message)));
}
