import { ApiError, BrokenReply, invalidArgument } from './api-error.js';
import type { Call, Method } from './gateway.js';
import { type ChargedCall, NAMED_ERRORS, permissionFor, throttled } from './google-errors.js';
import type { SentSeries } from './monitoring/series.js';

export type SeriesErrorName = 'internal' | 'active-series-limit' | 'descriptor-race' | 'invalid';

/** Faults that change how a call is handled, instead of replacing its reply with an error. */
type Behaviour = 'hang' | 'reply-lost' | 'descriptor-race' | 'execution-errors';

export type Fault =
  | keyof typeof NAMED_ERRORS
  | BrokenReply['how']
  | Behaviour
  /** Throttled, with a hint of when to come back. */
  | { retryAfterSeconds: number }
  | { status: number; body: string | object }
  | { refuseSeries: (series: SentSeries) => SeriesErrorName | undefined }
  | { refuseRequestWith: (series: SentSeries) => boolean };

export interface Injection {
  method: Method;
  /** A project id, a parent's name or a topic's name. Default: all. */
  target?: string;
  /** How many calls it applies to. Default: all. */
  times?: number;
  /** How many matching calls succeed before it starts. */
  skip?: number;
  fault: Fault;
}

/** What a fault does to one call. */
export interface Effect {
  error?: ApiError | BrokenReply;
  behaviour?: Behaviour;
  /** By the index of the series in the request. */
  seriesErrors?: (SeriesErrorName | undefined)[];
}

export class Faults {
  #injections: (Injection & { times: number; skip: number })[] = [];

  inject(injection: Injection): void {
    const { times = Infinity, skip = 0 } = injection;
    this.#injections.push({ ...injection, times, skip });
  }

  clear(): void {
    this.#injections = [];
  }

  /** Applies the first fault that matches this call, and counts it as used once. */
  take(call: Call & ChargedCall): Effect {
    for (const injection of this.#activeFor(call.target)) {
      const effect = injection.method === call.method && effectOf(injection.fault, call);
      if (!effect || injection.skip-- > 0) continue;
      injection.times--;
      return effect;
    }
    return {};
  }

  denies(permission: string, target: string): boolean {
    return this.#activeFor(target).some(
      ({ fault, method }) => fault === 'forbidden' && permissionFor(method) === permission,
    );
  }

  #activeFor(target: string) {
    return this.#injections.filter(
      (injection) => injection.times > 0 && (injection.target ?? target) === target,
    );
  }
}

function effectOf(fault: Fault, call: Call & ChargedCall): Effect | undefined {
  if (typeof fault === 'string') return namedEffect(fault, call);
  if ('retryAfterSeconds' in fault) return { error: throttled(call, fault.retryAfterSeconds) };
  if ('status' in fault) {
    const body = typeof fault.body === 'string' ? fault.body : JSON.stringify(fault.body);
    return { error: new ApiError(fault.status, body) };
  }
  const series = call.series ?? [];
  if ('refuseSeries' in fault) {
    const seriesErrors = series.map((one) => fault.refuseSeries(one));
    return seriesErrors.some(Boolean) ? { seriesErrors } : undefined;
  }
  return series.some((one) => fault.refuseRequestWith(one))
    ? { error: invalidArgument('Request contains an invalid argument.') }
    : undefined;
}

function namedEffect(name: Extract<Fault, string>, call: ChargedCall): Effect {
  switch (name) {
    case 'reset':
    case 'truncated':
    case 'html-502':
      return { error: new BrokenReply(name) };
    case 'hang':
    case 'reply-lost':
    case 'descriptor-race':
    case 'execution-errors':
      return { behaviour: name };
    default:
      return { error: NAMED_ERRORS[name](call) };
  }
}
