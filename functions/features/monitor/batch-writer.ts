import type { Refusal } from '../../google/apis.js';
import { type Fault, toFault } from '../../google/error.js';
import { WRITES_AT_ONCE } from '../../google/operations.js';
import { MAX_SERIES_PER_WRITE } from '../../quota/monitoring-limits.js';
import type { Series } from '../../quota/series.js';
import type { Deadline } from '../../run/deadline.js';
import { monitoringProjectOf, type Run } from '../../run/run.js';
import { triage } from './triage.js';

const OPERATION = 'monitoring.timeSeries.create';

/** Every point that was added ends in exactly one of these. */
export interface PointCounts {
  stored: number;
  /** By a duplicate trigger or an overlapping schedule. */
  already_stored: number;
  lost: number;
}

/** One batch on its way, over all its attempts. */
interface Delivery {
  pending: readonly Series[];
  readonly unknown: Series[];
  mayBeOurs: boolean;
}

/** Writes series in full batches. In a dry run it only counts them. */
export class BatchWriter {
  readonly points: PointCounts = { stored: 0, already_stored: 0, lost: 0 };
  readonly seriesByType = new Map<string, number>();
  /** Projects with a lost point. */
  readonly damaged = new Set<string>();
  readonly #project: string;
  readonly #inFlight = new Set<Promise<void>>();
  readonly #waitingForRoom: (() => void)[] = [];
  #batch: Series[] = [];

  constructor(
    private readonly run: Run,
    private readonly time: number,
    private readonly deadline: Deadline,
  ) {
    this.#project = monitoringProjectOf(run);
  }

  get seriesCount(): number {
    return [...this.seriesByType.values()].reduce((sum, count) => sum + count, 0);
  }

  /** Points that Monitoring has, whoever wrote them. */
  get saved(): number {
    return this.points.stored + this.points.already_stored;
  }

  /** Resolves once all are taken, which is later when Monitoring is slow. */
  async add(series: Iterable<Series>): Promise<void> {
    for (const one of series) {
      this.seriesByType.set(one.type, (this.seriesByType.get(one.type) ?? 0) + 1);
      if (this.run.config.dry_run) continue;
      if (this.#batch.push(one) === MAX_SERIES_PER_WRITE) await this.#dispatch();
    }
  }

  /** Call it after every `add` has resolved. */
  async flush(): Promise<void> {
    if (this.#batch.length > 0) await this.#dispatch();
    await Promise.all(this.#inFlight);
  }

  async #dispatch(): Promise<void> {
    const batch = this.#batch;
    this.#batch = [];
    while (this.#inFlight.size >= WRITES_AT_ONCE) {
      await new Promise<void>((resolve) => this.#waitingForRoom.push(resolve));
    }
    const sending = this.#send(batch, false).finally(() => {
      this.#inFlight.delete(sending);
      this.#waitingForRoom.shift()?.();
    });
    this.#inFlight.add(sending);
  }

  /** `mayBeOurs`: an earlier request may have stored these, so "written already" is our doing. */
  async #send(batch: readonly Series[], mayBeOurs: boolean): Promise<void> {
    const { caller, cloud } = this.run;
    const delivery: Delivery = { pending: batch, unknown: [], mayBeOurs };
    try {
      await caller.call(OPERATION, this.deadline, async (options) => {
        const before = delivery.mayBeOurs;
        // Stays true if the reply is lost.
        delivery.mayBeOurs = true;
        const refusal = await cloud.monitoring.write(
          this.#project,
          delivery.pending,
          this.time,
          options,
        );
        if (options.signal.aborted) return;
        if (refusal?.storedCount === 0) delivery.mayBeOurs = before;
        if (refusal) this.#settle(delivery, refusal, before);
        else this.points.stored += delivery.pending.length;
      });
    } catch (error) {
      for (const series of delivery.pending) this.#lose(series, toFault(error));
    }

    // A point sent twice is stored once, so asking again is safe. Halving corners a bad series
    // that Monitoring does not name.
    const { unknown } = delivery;
    const size = unknown.length === batch.length ? Math.ceil(batch.length / 2) : unknown.length;
    for (const part of [unknown.slice(0, size), unknown.slice(size)]) {
      if (part.length > 0) await this.#send(part, delivery.mayBeOurs);
    }
  }

  /** Books what a refusal decides, and throws if some series are worth another try. */
  #settle(delivery: Delivery, refusal: Refusal, mayBeOurs: boolean): void {
    // When a batch's worth has failed and nothing ever passed, no single series is to blame.
    const isHopeless = this.saved === 0 && this.points.lost >= MAX_SERIES_PER_WRITE;
    const again: Series[] = [];
    let passing: Fault | undefined;
    for (const [series, fate] of triage(delivery.pending, refusal, isHopeless)) {
      if (fate === 'stored') this.points.stored++;
      else if (fate === 'up-to-date') this.points[mayBeOurs ? 'stored' : 'already_stored']++;
      else if (fate === 'unknown') delivery.unknown.push(series);
      else if (!fate.isPassing) this.#lose(series, fate);
      else {
        again.push(series);
        passing = fate;
      }
    }
    delivery.pending = again;
    if (passing) throw passing;
  }

  #lose({ labels: { project } }: Series, fault: Fault): void {
    this.points.lost++;
    if (project) this.damaged.add(project);
    this.run.problems.report({
      step: 'write',
      operation: OPERATION,
      subject: project ?? 'the monitor',
      project,
      resource: this.#project,
      fault,
    });
  }
}
