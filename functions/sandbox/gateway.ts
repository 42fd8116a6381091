import { type Effect, Faults } from './faults.js';
import { unavailable } from './google-errors.js';
import type { SentSeries } from './monitoring/series.js';
import type { Settings } from './options.js';

export type Method =
  | `compute.${'projects.get' | 'regions.list' | 'regions.get'}`
  | `resourcemanager.${'projects.get' | 'projects.list' | 'folders.list'}`
  | 'resourcemanager.projects.testIamPermissions'
  | `monitoring.timeSeries.${'create' | 'list'}`
  | `monitoring.metricDescriptors.${'list' | 'delete'}`
  | 'pubsub.publish';

interface RequestFacts {
  method: Method;
  /** A project id, a parent's name or a topic's name. */
  target: string;
  fields?: string;
  filter?: string;
}

export interface LoggedRequest extends RequestFacts {
  /** Arrival, in epoch milliseconds. */
  time: number;
  seriesCount?: number;
  /** Whether an authorization header came. Its value is never kept. */
  authorized: boolean;
}

/** A request that has been parsed but not yet answered. */
export interface Call<Reply = unknown> extends RequestFacts {
  series?: SentSeries[];
  answer(effect: Effect): Reply;
}

/** Every call passes through here, to be logged, delayed and checked against the injected faults. */
export class Gateway {
  readonly requests: LoggedRequest[] = [];
  readonly counts: Partial<Record<Method, number>> = {};
  readonly faults = new Faults();

  constructor(private readonly settings: Settings) {}

  async serve<Reply>(call: Call<Reply>, authorized: boolean): Promise<Reply> {
    this.#log(call, authorized);
    const effect = this.faults.take(call);
    await this.#delay(call);
    if (effect.error) throw effect.error;
    if (effect.behaviour === 'hang') await this.settings.sleep(Infinity);
    const reply = call.answer(effect);
    if (effect.behaviour === 'reply-lost') throw unavailable(call);
    return reply;
  }

  #log({ answer: _, series, ...facts }: Call, authorized: boolean): void {
    this.counts[facts.method] = (this.counts[facts.method] ?? 0) + 1;
    if (!this.settings.keepRequests) return;
    const time = this.settings.now();
    this.requests.push({ ...facts, time, authorized, seriesCount: series?.length });
  }

  async #delay({ method }: Call): Promise<void> {
    const { latencyMs, writeLatencyMs } = this.settings;
    const delay = latencyMs + (method === 'monitoring.timeSeries.create' ? writeLatencyMs : 0);
    if (delay > 0) await this.settings.sleep(delay);
  }
}
