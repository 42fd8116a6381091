import type { CallOptions, Page, PageOptions } from '../google/apis.js';
import { Fault, toFault } from '../google/error.js';
import { type Api, apiLimits, OPERATIONS, type Operation } from '../google/operations.js';
import type { Deadline } from './deadline.js';
import { Gate, type RecentCalls } from './limiter.js';
import type { Logger } from './logger.js';

export interface RetryPolicy {
  readonly attempts: number;
  readonly throttledAttempts: number;
  /** Rate limits refill each minute, so a throttled call's last try waits until this has passed. */
  readonly refillMs: number;
  readonly firstBackoffMs: number;
  readonly maxBackoffMs: number;
  readonly callTimeoutMs: number;
}

export const RETRY_POLICY: RetryPolicy = {
  attempts: 5,
  throttledAttempts: 8,
  refillMs: 61_000,
  firstBackoffMs: 500,
  maxBackoffMs: 32_000,
  callTimeoutMs: 20_000,
};

export interface Pace {
  /** This instance's share of Monitoring's write quota. */
  readonly writesPerMinute?: number;
  readonly recentCalls?: RecentCalls;
}

/** Every call to Google goes through here: pacing, a time-out, retries and counting. */
export class Caller {
  readonly counts: Partial<Record<Operation, number>> = {};
  retries = 0;
  readonly #gates = new Map<Api, Gate>();

  constructor(
    private readonly policy: RetryPolicy,
    private readonly log: Logger,
    private readonly pace: Pace = {},
  ) {}

  /** Rejects only with a `Fault`. */
  async call<T>(
    operation: Operation,
    deadline: Deadline,
    send: (options: CallOptions) => Promise<T>,
  ): Promise<T> {
    const gate = this.#gateOf(operation);
    let firstFailedAt: number | undefined;
    for (let attempt = 1; ; attempt++) {
      try {
        return await gate.pass(deadline, () => this.#attempt(operation, deadline, send));
      } catch (error) {
        const fault = toFault(error);
        firstFailedAt ??= performance.now();
        const waitMs = this.#backoffMs(fault, attempt, performance.now() - firstFailedAt);
        if (waitMs === undefined || waitMs >= deadline.remainingMs) throw fault;
        // Only once a call: Compute throttles each project apart, and one must not stall the rest.
        if (fault.reason === 'throttled' && attempt === 1) {
          gate.slowDown(Math.min(waitMs, this.policy.maxBackoffMs));
        }
        this.log.debug(() => [
          `Retrying ${operation} in ${Math.round(waitMs)} ms: ${fault.message}`,
          { operation, cause: fault.reason, attempt },
        ]);
        await deadline.sleep(waitMs);
        this.retries++;
      }
    }
  }

  /** Each page is a call of its own, so a failure keeps the pages before it. */
  async *pages<P extends Page<unknown>>(
    operation: Operation,
    deadline: Deadline,
    send: (options: PageOptions) => Promise<P>,
  ): AsyncGenerator<P> {
    const usedTokens = new Set<string | undefined>();
    let pageToken: string | undefined;
    do {
      if (usedTokens.has(pageToken))
        throw new Fault('bad-reply', 'The pages go round in a circle.');
      usedTokens.add(pageToken);
      const page = await this.call(operation, deadline, (call) => send({ ...call, pageToken }));
      yield page;
      pageToken = page.nextPageToken;
    } while (pageToken);
  }

  #attempt<T>(
    operation: Operation,
    deadline: Deadline,
    send: (options: CallOptions) => Promise<T>,
  ): Promise<T> {
    const timeoutMs = this.policy.callTimeoutMs;
    return deadline.within<T>((resolve, reject) => {
      this.counts[operation] = (this.counts[operation] ?? 0) + 1;
      const abandon = new AbortController();
      let answered = false;
      send({ signal: abandon.signal, timeoutMs })
        .finally(() => {
          answered = true;
        })
        .then(resolve, reject);
      const timer = setTimeout(
        () => reject(new Fault('timeout', `No answer in ${timeoutMs / 1000} s.`)),
        timeoutMs,
      );
      return () => {
        clearTimeout(timer);
        if (!answered) abandon.abort();
      };
    });
  }

  /** Undefined when the call is not to be tried again. */
  #backoffMs(fault: Fault, attempt: number, failingForMs: number): number | undefined {
    const { attempts, throttledAttempts, refillMs, firstBackoffMs, maxBackoffMs } = this.policy;
    const isThrottled = fault.reason === 'throttled';
    const triesLeft = (isThrottled ? throttledAttempts : attempts) - attempt;
    if (!fault.isPassing || triesLeft <= 0) return undefined;
    const ceiling = Math.min(firstBackoffMs * 2 ** (attempt - 1), maxBackoffMs);
    const waitMs = (fault.retryAfterMs ?? 0) + ceiling * (0.5 + Math.random() / 2);
    return isThrottled && triesLeft === 1 ? Math.max(waitMs, refillMs - failingForMs) : waitMs;
  }

  #gateOf(operation: Operation): Gate {
    const { api } = OPERATIONS[operation];
    const known = this.#gates.get(api);
    if (known) return known;
    const { writesPerMinute, recentCalls } = this.pace;
    const recent = recentCalls?.get(api) ?? [];
    const gate = new Gate(apiLimits(writesPerMinute)[api], recent);
    recentCalls?.set(api, recent);
    this.#gates.set(api, gate);
    return gate;
  }
}
