import type { AuthClient, GoogleAuth } from 'google-auth-library';
import type { Environment } from '../config/environment.js';
import { credentialsError } from './classify.js';

/** Where Google is and who we are. With an emulator, no credentials are looked up or sent. */
export interface Connection {
  readonly emulator: Environment['emulator'];
  authClient(): Promise<AuthClient>;
  credentialsProject(): Promise<string | undefined>;
  identity(): Promise<string | undefined>;
  /** Registers a client to close with the connection. */
  own<T extends { close(): Promise<void> }>(client: T): T;
  close(): Promise<void>;
}

/** Runs `load` on first use, so that a cold start pays only for what its run needs. */
export function lazy<T>(load: () => Promise<T>): () => Promise<T> {
  let loading: Promise<T> | undefined;
  return () => {
    loading ??= load().catch((error: unknown) => {
      // A warm instance must not remember a transient error.
      loading = undefined;
      throw error;
    });
    return loading;
  };
}

export function connect({ emulator }: Environment): Connection {
  const clients: { close(): Promise<void> }[] = [];
  const googleAuth = lazy(async (): Promise<GoogleAuth> => {
    const { GoogleAuth } = await import('google-auth-library');
    return new GoogleAuth({ scopes: 'https://www.googleapis.com/auth/cloud-platform' });
  });

  return {
    emulator,
    authClient: lazy(async () => {
      if (emulator) return new (await import('google-auth-library')).PassThroughClient();
      return (await googleAuth()).getClient().catch((error: unknown) => {
        throw credentialsError(error);
      });
    }),
    async credentialsProject() {
      if (emulator) return undefined;
      return (await googleAuth()).getProjectId().catch(() => undefined);
    },
    async identity() {
      if (emulator) return undefined;
      const auth = await googleAuth();
      try {
        // A token proves the credentials; merely finding them does not.
        await auth.getAccessToken();
        return (await auth.getCredentials()).client_email;
      } catch (error) {
        throw credentialsError(error);
      }
    },
    own(client) {
      clients.push(client);
      return client;
    },
    async close() {
      await Promise.allSettled(clients.splice(0).map((client) => client.close()));
    },
  };
}
