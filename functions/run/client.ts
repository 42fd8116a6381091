import type { Apis, PagedOperation, ReplyOf, RequestOf } from '../google/apis.js';
import { CallError, toCallError } from '../google/error.js';
import { OPERATIONS, type Operation, type RequestQuota } from '../google/operations.js';
import type { Clock } from './clock.js';
import type { Deadline } from './deadline.js';
import type { Limiter } from './limiter.js';
import type { Logger } from './logger.js';
import { backoffMs, type RetryPolicy } from './retry.js';

export interface CallCounts {
  /** Requests sent, retries included. */
  readonly requests: Partial<Record<Operation, number>>;
  retries: number;
}

/** What all clients of one run share. */
export interface ClientContext {
  readonly apis: Apis;
  readonly clock: Clock;
  readonly policy: RetryPolicy;
  readonly limiterOf: (quota: RequestQuota) => Limiter;
  readonly log: Logger;
  readonly counts: CallCounts;
}

/** One attempt at a call. `signal` aborts when nobody waits for it any more. */
type Attempt<Op extends Operation, Result> = (
  send: (request: RequestOf<Op>) => Promise<ReplyOf<Op>>,
  signal: AbortSignal,
) => Promise<Result>;

/**
 * Every call to Google goes through here, for pacing, a time-out, retries and counting. Its methods
 * reject only with a `CallError` that names the operation.
 */
export class Client {
  constructor(
    private readonly context: ClientContext,
    private readonly deadline: Deadline,
  ) {}

  /** The same client, with another deadline. */
  until(deadline: Deadline): Client {
    return new Client(this.context, deadline);
  }

  call<Op extends Operation>(operation: Op, request: RequestOf<Op>): Promise<ReplyOf<Op>> {
    return this.withRetries(operation, (send) => send(request));
  }

  /** Each page is a call of its own, so an error keeps the pages before it. */
  async *pages<Op extends PagedOperation>(
    operation: Op,
    request: RequestOf<Op>,
  ): AsyncGenerator<ReplyOf<Op>> {
    const usedTokens = new Set<string | undefined>();
    let { pageToken } = request;
    do {
      if (usedTokens.has(pageToken)) {
        throw new CallError('bad-reply', 'A page token was given twice.', { operation });
      }
      usedTokens.add(pageToken);
      const page = await this.call(operation, { ...request, pageToken });
      yield page;
      pageToken = page.nextPageToken;
    } while (pageToken);
  }

  /** For a call whose request changes between attempts. */
  async withRetries<Op extends Operation, Result>(
    operation: Op,
    attempt: Attempt<Op, Result>,
  ): Promise<Result> {
    const { clock, policy, limiterOf, log, counts } = this.context;
    const limiter = limiterOf(OPERATIONS[operation].quota);
    let firstFailedAt: number | undefined;
    for (let number = 1; ; number++) {
      try {
        return await limiter.run(this.deadline, () => this.#attempt(operation, attempt));
      } catch (thrown) {
        const error = toCallError(thrown).during(operation);
        firstFailedAt ??= clock.monotonic();
        const waitMs = backoffMs(policy, error, number, clock.monotonic() - firstFailedAt);
        if (waitMs === undefined || waitMs >= this.deadline.remainingMs) throw error;
        // Only once a call: Compute throttles each project apart, and one must not stall the rest.
        if (error.reason === 'throttled' && number === 1) {
          limiter.slowDown(Math.min(waitMs, policy.maxBackoffMs));
        }
        log.debug(() => [
          `Retrying ${operation} in ${Math.round(waitMs)} ms: ${error.message}`,
          { operation, cause: error.reason, attempt: number },
        ]);
        await this.deadline.sleep(waitMs).catch((late: CallError) => {
          throw late.during(operation);
        });
        counts.retries++;
      }
    }
  }

  #attempt<Op extends Operation, Result>(
    operation: Op,
    attempt: Attempt<Op, Result>,
  ): Promise<Result> {
    const { apis, clock, policy, counts } = this.context;
    const timeoutMs = policy.callTimeoutMs;
    return this.deadline.within<Result>((resolve, reject) => {
      counts.requests[operation] = (counts.requests[operation] ?? 0) + 1;
      const abandon = new AbortController();
      const { signal } = abandon;
      let isAnswered = false;
      attempt((request) => apis[operation](request, { signal, timeoutMs }), signal)
        .finally(() => {
          isAnswered = true;
        })
        .then(resolve, reject);
      const cancelTimer = clock.after(timeoutMs, () =>
        reject(new CallError('timeout', `No answer in ${timeoutMs / 1000} s.`)),
      );
      return () => {
        cancelTimer();
        if (!isAnswered) abandon.abort();
      };
    });
  }
}
