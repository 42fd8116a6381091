import { Fault } from '../google/error.js';

/** A moment after which one kind of work must stop. */
export class Deadline {
  readonly #listeners = new Set<(fault: Fault) => void>();
  #endsAt = Infinity;
  #timer: NodeJS.Timeout | undefined;
  #fault: Fault | undefined;

  constructor(ms: number, why?: string) {
    this.endWithin(ms, why);
  }

  /** Brings the deadline forward, and never back. */
  endWithin(ms: number, why?: string): void {
    if (ms >= this.remainingMs) return;
    clearTimeout(this.#timer);
    this.#endsAt = performance.now() + ms;
    this.#timer = setTimeout(() => this.end(why), ms).unref();
  }

  get remainingMs(): number {
    return this.#fault ? 0 : this.#endsAt - performance.now();
  }

  end(why = 'The run reached its time limit.'): void {
    if (this.#fault) return;
    this.#fault = new Fault('out-of-time', why);
    clearTimeout(this.#timer);
    for (const listener of this.#listeners) listener(this.#fault);
  }

  /**
   * A promise that is rejected at the deadline unless it settled before. `start` returns how to
   * clean up, which happens either way.
   */
  async within<T>(
    start: (resolve: (value: T) => void, reject: (error: unknown) => void) => () => void,
  ): Promise<T> {
    if (this.#fault) throw this.#fault;
    let cleanUp = (): void => {};
    let listener = (_: Fault): void => {};
    try {
      return await new Promise<T>((resolve, reject) => {
        listener = reject;
        this.#listeners.add(listener);
        cleanUp = start(resolve, reject);
      });
    } finally {
      this.#listeners.delete(listener);
      cleanUp();
    }
  }

  sleep(ms: number): Promise<void> {
    return this.within<void>((resolve) => {
      const timer = setTimeout(resolve, ms);
      return () => clearTimeout(timer);
    });
  }
}

export type Deadlines = Readonly<Record<'builtin' | 'reading' | 'writing' | 'health', Deadline>>;

const MAX_RESERVE_MS = 40_000;

/** Reading stops first, which leaves time to flush, then to report, before the platform's limit. */
export function deadlinesWithin(limitMs: number): Deadlines {
  const reserve = Math.min(MAX_RESERVE_MS, limitMs * 0.4);
  return {
    // A project waits for both sources. If the second hangs, the first must still get through.
    builtin: new Deadline(
      (limitMs - reserve) * 0.75,
      'The built-in metrics used up their share of the time limit.',
    ),
    reading: new Deadline(limitMs - reserve),
    writing: new Deadline(limitMs - reserve * 0.55),
    health: new Deadline(limitMs - reserve * 0.25),
  };
}

/** Stops reading now, and gives what was read a moment to be stored. */
export function interruptRun({ builtin, reading, writing, health }: Deadlines): void {
  const why = 'The run was interrupted.';
  builtin.end(why);
  reading.end(why);
  writing.endWithin(10_000, why);
  health.endWithin(15_000, why);
}
