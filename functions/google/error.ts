/** Every way in which work can fail, and whether the same work may succeed a moment later. */
const PASSES = {
  throttled: true,
  unavailable: true,
  timeout: true,
  'bad-reply': true,
  'out-of-time': true,
  'incomplete-reply': true,
  'api-disabled': false,
  'billing-disabled': false,
  'vpc-service-controls': false,
  'permission-denied': false,
  unauthenticated: false,
  'project-deleted': false,
  'not-found': false,
  'unknown-region': false,
  'monitoring-limit': false,
  rejected: false,
  unexpected: false,
} as const;

export type Reason = keyof typeof PASSES;
export const REASONS = Object.keys(PASSES) as Reason[];

/** A failure in our own terms. Its message is safe to log: it holds no token and no reply body. */
export class Fault extends Error {
  override readonly name = 'Fault';
  readonly reason: Reason;
  readonly retryAfterMs: number | undefined;

  constructor(
    reason: Reason,
    message: string,
    options: ErrorOptions & { retryAfterMs?: number } = {},
  ) {
    super(message, options);
    this.reason = reason;
    this.retryAfterMs = options.retryAfterMs;
  }

  get isPassing(): boolean {
    return PASSES[this.reason];
  }
}

/** Anything that an adapter did not turn into a `Fault` is a bug. */
export function toFault(error: unknown): Fault {
  if (error instanceof Fault) return error;
  const message = error instanceof Error ? error.message : String(error);
  return new Fault('unexpected', message, { cause: error });
}
