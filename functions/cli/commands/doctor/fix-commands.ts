import type { CheckFailure } from '../../../features/doctor/check.js';
import { OPERATIONS } from '../../../google/operations.js';
import { chargedProject } from '../../../run/advice.js';
import type { Session } from '../../session.js';

/** Beyond this many projects, one grant on the root is the better fix. */
const MAX_PROJECT_GRANTS = 3;

/** Commands to paste, for failures that share a cause. Empty when only waiting helps. */
export function fixCommandsFor(failures: readonly CheckFailure[], session: Session): string[] {
  const inherited = failures.filter(
    ({ isDiscovered, error }) => isDiscovered && error.reason === 'permission-denied',
  );
  const isWidespread = new Set(inherited.map(({ subject }) => subject)).size > MAX_PROJECT_GRANTS;
  const atRoots = (failure: CheckFailure): CheckFailure[] =>
    isWidespread && inherited.includes(failure)
      ? session.config.discovery_root.map((subject) => ({ ...failure, subject }))
      : [failure];
  const commands = failures
    .flatMap(atRoots)
    .flatMap((failure) => fixCommand(failure, session) ?? []);
  return [...new Set(commands)];
}

function fixCommand({ subject, error }: CheckFailure, session: Session): string | undefined {
  if (!error.operation) return undefined;
  const { service, role } = OPERATIONS[error.operation];
  const [group, id] = resourceOf(subject);
  const host = session.config.monitoring_project ?? 'YOUR_HOST_PROJECT';
  const ownProject = group === 'projects' ? subject : host;
  const charged = word(chargedProject(error, ownProject));

  switch (error.reason) {
    case 'permission-denied':
      return `gcloud ${group} add-iam-policy-binding ${id} --member=${memberOf(session)} --role=${role}`;
    case 'api-disabled':
      return `gcloud services enable ${service} --project=${charged}`;
    case 'billing-disabled':
      return `gcloud billing projects link ${charged} --billing-account=BILLING_ACCOUNT_ID`;
    case 'vpc-service-controls':
      return `gcloud logging read 'protoPayload.metadata.vpcServiceControlsUniqueId:*' --project=${word(ownProject)} --limit=1`;
    case 'unauthenticated':
      return 'gcloud auth application-default login';
    case 'project-deleted':
    case 'not-found':
      return `gcloud ${group} describe ${id}`;
    case 'unknown-region':
      return 'gcloud compute regions list';
    default:
      return undefined;
  }
}

/** The gcloud command group of a subject, and its id there. */
function resourceOf(subject: string): [group: string, id: string] {
  const [, kind, id = subject] = /^(organizations|folders)\/(.*)$/s.exec(subject) ?? [];
  return [kind === 'folders' ? 'resource-manager folders' : (kind ?? 'projects'), word(id)];
}

/** A person's credentials do not say whose they are, but gcloud knows. */
function memberOf({ identity }: Session): string {
  return identity ? word(`serviceAccount:${identity}`) : '"user:$(gcloud config get account)"';
}

/** One word to a POSIX shell, whatever it holds. */
function word(text: string): string {
  return /^[\w.:@/-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
