import type { Deadline } from './deadline.js';

export interface GateLimits {
  readonly concurrency: number;
  readonly rate?: { readonly calls: number; readonly perMs: number };
}

/**
 * For each API, until when each recent call counts against its rate: a window after it ended,
 * whenever Google saw it. Runs that share this stay inside the rates together.
 */
export type RecentCalls = Map<string, number[]>;

/** Admits a run's calls to one API in order, within its limits, and fewer when Google throttles. */
export class Gate {
  readonly #limits: GateLimits;
  readonly #waiting = new Set<() => void>();
  readonly #countedUntil: number[];
  #concurrency: number;
  #active = 0;
  #pausedUntil = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(limits: GateLimits, countedUntil: number[]) {
    this.#limits = limits;
    this.#countedUntil = countedUntil;
    this.#concurrency = limits.concurrency;
  }

  async pass<T>(deadline: Deadline, call: () => Promise<T>): Promise<T> {
    await deadline.within<void>((admit) => {
      this.#waiting.add(admit);
      this.#admit();
      return () => {
        if (this.#waiting.delete(admit)) this.#admit();
      };
    });
    try {
      const result = await call();
      this.#concurrency = Math.min(this.#concurrency + 0.25, this.#limits.concurrency);
      return result;
    } finally {
      this.#active--;
      if (this.#limits.rate) this.#countedUntil.push(performance.now() + this.#limits.rate.perMs);
      // Later, so that the caller can first slow the gate down for what this call met.
      setImmediate(() => this.#admit());
    }
  }

  slowDown(pauseMs: number): void {
    const now = performance.now();
    // Calls that were under way together are throttled together: that is one signal.
    if (now >= this.#pausedUntil) this.#concurrency = Math.max(this.#concurrency / 2, 1);
    this.#pausedUntil = Math.max(this.#pausedUntil, now + pauseMs);
  }

  #admit(): void {
    clearTimeout(this.#timer);
    for (const admit of this.#waiting) {
      const waitMs = this.#waitMs();
      if (waitMs > 0) {
        if (Number.isFinite(waitMs)) this.#timer = setTimeout(() => this.#admit(), waitMs);
        return;
      }
      this.#waiting.delete(admit);
      this.#active++;
      admit();
    }
  }

  /** Infinite when only the end of another call can make room. */
  #waitMs(): number {
    const now = performance.now();
    if (now < this.#pausedUntil) return this.#pausedUntil - now;
    if (this.#active + 1 > this.#concurrency) return Infinity;
    while ((this.#countedUntil[0] ?? Infinity) <= now) this.#countedUntil.shift();
    const counted = this.#active + this.#countedUntil.length;
    if (counted < (this.#limits.rate?.calls ?? Infinity)) return 0;
    return (this.#countedUntil[0] ?? Infinity) - now;
  }
}
