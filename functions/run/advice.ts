import type { CallError, Reason } from '../google/error.js';
import { OPERATIONS } from '../google/operations.js';

export interface Advice {
  /** The cause in a few words. The troubleshooting page is indexed by these. */
  readonly cause: string;
  readonly fix: string;
}

const UNKNOWN_OPERATION = {
  service: 'the API',
  permission: 'the permission',
  role: 'a viewer role',
};
const IF_IT_LASTS = 'The next run tries again; if it lasts, see https://status.cloud.google.com.';

/**
 * The project whose API or billing is off. Compute must be on in the project that is read. For the
 * other APIs, Google names the project that it charges the call to, which is often the caller's.
 */
export function chargedProject({ message, operation }: CallError, subject: string): string {
  if (operation && OPERATIONS[operation].quota === 'compute') return subject;
  const named = /\bproject #?([a-z0-9][a-z0-9.:-]*) (?:before|then|by)\b/.exec(message)?.[1];
  return named ?? (subject.includes('/') ? 'YOUR_HOST_PROJECT' : subject);
}

/** `subject` is what the call was about: a project, a folder, an organization or a topic. */
export function adviceFor(error: CallError, subject: string): Advice {
  const { service, permission, role } = error.operation
    ? OPERATIONS[error.operation]
    : UNKNOWN_OPERATION;
  const apiProject = chargedProject(error, subject);
  const advice: Record<Reason, [cause: string, fix: string]> = {
    throttled: [
      'throttled by a rate limit',
      `Run less often, or raise the request quota of ${service}.`,
    ],
    unavailable: ['the service is unavailable', IF_IT_LASTS],
    timeout: ['the call timed out', IF_IT_LASTS],
    'bad-reply': ['the reply was malformed', IF_IT_LASTS],
    'incomplete-reply': ['quotas are missing from the reply', IF_IT_LASTS],
    'out-of-time': [
      'time ran out',
      'Read fewer projects or regions a run, set QUOTA_MONITOR_TOPIC, or raise the time limit.',
    ],
    'api-disabled': [
      'the API is disabled',
      `Enable it: gcloud services enable ${service} --project=${apiProject}`,
    ],
    'billing-disabled': [
      'billing is disabled',
      'Link the project to a billing account, or add it to exclude_projects.',
    ],
    'vpc-service-controls': [
      'blocked by VPC Service Controls',
      `Add an ingress rule to the perimeter that lets the monitor's identity call ${service}.`,
    ],
    'permission-denied': [
      'permission denied',
      `Grant ${permission} on ${subject}, for example with ${role}.`,
    ],
    unauthenticated: ['no valid credentials', 'Log in with: gcloud auth application-default login'],
    'project-deleted': [
      'the project was deleted or never existed',
      'If it is named in the configuration, correct or remove it.',
    ],
    'not-found': ['not found', `Check that ${subject} exists.`],
    'unknown-region': [
      'no such region',
      'Correct regions; gcloud compute regions list shows them.',
    ],
    'bad-setting': [
      'a setting selects nothing',
      'Correct it; the message names the nearest real value.',
    ],
    'monitoring-limit': [
      'a Cloud Monitoring limit is reached',
      'Write fewer series with min_ratio, exclude or quota_label: false, or split the estate over several monitoring projects.',
    ],
    rejected: [
      'the request was rejected',
      "Google's message names the field. For a clash of value types, delete that metric or choose another metric_prefix.",
    ],
    unexpected: ['unexpected error', 'This is a bug: please report it with this log entry.'],
  };
  const [cause, fix] = advice[error.reason];
  return { cause, fix };
}
