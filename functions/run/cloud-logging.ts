import type { LogEntry } from './logger.js';

const ERROR_EVENT =
  'type.googleapis.com/google.devtools.clouderrorreporting.v1beta1.ReportedErrorEvent';

export interface Trace {
  readonly traceId: string;
  readonly spanId?: string;
}

export interface LogContext {
  readonly runId: string;
  readonly hostProject?: string;
  readonly trace?: Trace;
}

/** One line of JSON with the special keys of Cloud Logging and Error Reporting. */
export function toCloudLogLine(
  { severity, message, fields }: LogEntry,
  { runId, hostProject, trace }: LogContext,
): string {
  const traceParent = hostProject ? `projects/${hostProject}/traces/` : '';
  return JSON.stringify({
    severity,
    message,
    ...fields,
    ...(fields.stack_trace !== undefined && { '@type': ERROR_EVENT }),
    run_id: runId,
    'logging.googleapis.com/operation': {
      id: runId,
      producer: 'gcp-quota-monitor',
      last: fields.summary ? true : undefined,
    },
    'logging.googleapis.com/labels': { run_id: runId, project: fields.project },
    'logging.googleapis.com/trace': trace && traceParent + trace.traceId,
    'logging.googleapis.com/spanId': trace?.spanId,
  });
}
