import { ConfigError } from '../config/error.js';
import type { Config } from '../config/schema.js';
import type { Cloud } from '../google/apis.js';
import { Caller, type Pace, RETRY_POLICY, type RetryPolicy } from './client.js';
import { type Deadlines, deadlinesWithin, interruptRun } from './deadline.js';
import { Problems } from './failures.js';
import { Logger, type LogSink } from './logger.js';

/** Everything that belongs to one run. Only `cloud` outlives it. */
export interface Run {
  readonly config: Config;
  readonly cloud: Cloud;
  readonly caller: Caller;
  readonly deadlines: Deadlines;
  readonly log: Logger;
  readonly problems: Problems;
  /** Seconds since the run began. */
  elapsed(): number;
}

export interface RunOptions {
  readonly config: Config;
  readonly cloud: Cloud;
  readonly sink: LogSink;
  /** Default: none. */
  readonly timeLimitSeconds?: number;
  /** Stops the reading; what was read is still written. */
  readonly interrupt?: AbortSignal;
  readonly retryPolicy?: Partial<RetryPolicy>;
  readonly pace?: Pace;
}

/** Gives `work` a fresh run, and leaves no call or timer of it behind. */
export async function withRun<T>(options: RunOptions, work: (run: Run) => Promise<T>): Promise<T> {
  const { cloud, sink, interrupt, timeLimitSeconds = Infinity } = options;
  const startedAt = performance.now();
  const limitMs = timeLimitSeconds * 1000;
  const deadlines = deadlinesWithin(limitMs);
  const stopReading = (): void => interruptRun(deadlines);
  if (interrupt?.aborted) stopReading();
  interrupt?.addEventListener('abort', stopReading);

  try {
    const log = new Logger(sink, options.config.verbose);
    // Under a short limit, a call that hangs must still leave time to try again.
    const callTimeoutMs = Math.min(RETRY_POLICY.callTimeoutMs, limitMs / 3);
    const policy = { ...RETRY_POLICY, callTimeoutMs, ...options.retryPolicy };
    const { monitoring_project = await cloud.hostProject() } = options.config;
    return await work({
      config: { ...options.config, monitoring_project },
      cloud,
      caller: new Caller(policy, log, options.pace),
      deadlines,
      log,
      problems: new Problems(log),
      elapsed: () => Math.round(performance.now() - startedAt) / 1000,
    });
  } finally {
    interrupt?.removeEventListener('abort', stopReading);
    for (const deadline of Object.values(deadlines)) deadline.end();
  }
}

/** A run that only reads named projects can do without one, so it is asked for where it is used. */
export function monitoringProjectOf({ config }: Run): string {
  if (config.monitoring_project) return config.monitoring_project;
  throw new ConfigError('No project is set: give monitoring_project, or set GOOGLE_CLOUD_PROJECT.');
}
