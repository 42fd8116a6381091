import type { Variables } from '../config/environment.js';
import type { Cloud, Identity } from '../google/apis.js';
import { toCallError } from '../google/error.js';

const LOG_IN = 'gcloud auth application-default login';

/** Proves that the credentials give a token, or throws one line with the fix. */
export async function logIn(cloud: Cloud, variables: Variables): Promise<Identity | undefined> {
  try {
    return await cloud.identity();
  } catch (error) {
    const { message, isRetryable } = toCallError(error);
    if (isRetryable) throw new Error(`Cannot reach Google to check the credentials: ${message}`);
    if (/could not load the default credentials/i.test(message)) {
      throw new Error(`No Google credentials. Log in: ${LOG_IN}`);
    }
    throw new Error(
      `The Google credentials do not work (${message}). ${fixFor(message, variables)}`,
    );
  }
}

function fixFor(message: string, variables: Variables): string {
  if (message.includes('iam.serviceAccounts.getAccessToken')) {
    return 'On the service account, grant the caller roles/iam.serviceAccountTokenCreator, or roles/iam.workloadIdentityUser if it is a federated identity.';
  }
  // The variable wins over a login, so that logging in again would change nothing.
  return variables.GOOGLE_APPLICATION_CREDENTIALS
    ? `Correct the file that GOOGLE_APPLICATION_CREDENTIALS names, or unset that variable and log in: ${LOG_IN}`
    : `Log in: ${LOG_IN}`;
}
