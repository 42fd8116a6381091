import { randomUUID } from 'node:crypto';
import {
  DEFAULT_TIME_LIMIT_SECONDS,
  type Environment,
  readEnvironment,
  type Variables,
} from '../config/environment.js';
import { ConfigError } from '../config/error.js';
import { parsePayload } from '../config/payload.js';
import { monitor } from '../features/monitor/monitor.js';
import { decodeShard } from '../features/monitor/shard.js';
import type { Cloud } from '../google/apis.js';
import { toFault } from '../google/error.js';
import type { RetryPolicy } from '../run/client.js';
import { type LogContext, type Trace, toCloudLogLine } from '../run/cloud-logging.js';
import { stackTraceOf } from '../run/failures.js';
import type { RecentCalls } from '../run/limiter.js';
import type { LogEntry } from '../run/logger.js';
import { withRun } from '../run/run.js';
import { decodeEvent } from './event.js';

/** A backlog of triggers would read the same numbers over and over. */
const MAX_AGE_MINUTES = 30;

export interface Platform {
  readonly variables: Variables;
  readonly connect: (environment: Environment) => Cloud;
  readonly writeLine: (line: string) => void;
  readonly retryPolicy?: Partial<RetryPolicy>;
  readonly recentCalls?: RecentCalls;
}

/** Makes the framework answer 500, so that Pub/Sub delivers the message again. */
class Redeliver extends Error {
  constructor(context: LogContext) {
    super('Nothing could be stored; asking Pub/Sub to deliver the trigger again.');
    // The framework prints the stack; this keeps that line JSON, and out of Error Reporting.
    this.stack = toCloudLogLine({ severity: 'ERROR', message: this.message, fields: {} }, context);
  }
}

/** Handles one trigger. Logs exactly one summary, and rejects only if a redelivery can help. */
export async function handleTrigger(
  event: unknown,
  trace: Trace | undefined,
  { variables, connect, writeLine, retryPolicy, recentCalls }: Platform,
): Promise<void> {
  const context = { runId: randomUUID(), hostProject: variables.GOOGLE_CLOUD_PROJECT, trace };
  const sink = (entry: LogEntry): void => writeLine(toCloudLogLine(entry, context));
  let wantsRedelivery: boolean;
  try {
    const environment = readEnvironment(variables);
    const { data, publishTime } = decodeEvent(event);
    const shard = decodeShard(data);
    context.trace = shard?.trace ?? trace;
    const config = shard?.config ?? parsePayload(data);
    const time = shard?.time ?? publishTime;
    if (Date.now() - time > MAX_AGE_MINUTES * 60_000) {
      return sink(staleEntry(time, config.schedule_name));
    }

    const { topic, writesPerMinute, timeLimitSeconds = DEFAULT_TIME_LIMIT_SECONDS } = environment;
    const cloud = connect(environment);
    const pace = { writesPerMinute, recentCalls };
    const job = { time, trace: context.trace, topic, targets: shard?.targets };
    const options = { config, cloud, sink, timeLimitSeconds, retryPolicy, pace };
    const summary = await withRun(options, (run) => monitor(run, job));
    wantsRedelivery = summary.outcome === 'redeliver';
  } catch (error) {
    sink(failureEntry(error));
    wantsRedelivery = toFault(error).isPassing;
  }
  if (wantsRedelivery) throw new Redeliver(context);
}

function staleEntry(time: number, schedule: string): LogEntry {
  const minutes = Math.floor((Date.now() - time) / 60_000);
  return {
    severity: 'WARNING',
    message: `Dropped a stale trigger: it is ${minutes} minutes old, and the limit is ${MAX_AGE_MINUTES}.`,
    fields: { summary: { outcome: 'stale', schedule } },
  };
}

function failureEntry(error: unknown): LogEntry {
  if (error instanceof ConfigError) {
    const fields = { summary: { outcome: 'refused' } };
    return { severity: 'ERROR', message: `Bad configuration. ${error.message}`, fields };
  }
  const fault = toFault(error);
  const summary = {
    outcome: fault.isPassing ? 'redeliver' : 'crashed',
    failures: { [fault.reason]: 1 },
  };
  return {
    severity: 'ERROR',
    message: `Run aborted: ${fault.message}`,
    fields: { summary, ...stackTraceOf(fault) },
  };
}
