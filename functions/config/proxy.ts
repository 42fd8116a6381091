import type { Variables } from './environment.js';
import { ConfigError } from './error.js';

/** The first that is set counts. */
export const PROXY_VARIABLES = ['HTTPS_PROXY', 'https_proxy', 'HTTP_PROXY', 'http_proxy'];

export interface ProxySettings {
  /** May hold a password, so it goes into no message. */
  readonly url: string;
  /** Hosts that are reached directly, each with its subdomains. `*` is every host. */
  readonly bypass: readonly string[];
}

export function readProxy(variables: Variables): ProxySettings | undefined {
  const name = PROXY_VARIABLES.find((candidate) => variables[candidate]?.trim());
  const value = name && variables[name]?.trim();
  if (!value) return undefined;

  const url = value.includes('://') ? value : `http://${value}`;
  const bypass = (variables.NO_PROXY || variables.no_proxy || '')
    .toLowerCase()
    .split(/[\s,]+/)
    .map((entry) => entry.replace(/^\*?\.|:443$/g, ''))
    .filter(Boolean);
  const isUsed = !bypass.includes('*') && !bypass.includes('googleapis.com');
  // The gRPC library would ignore any other kind, and connect directly.
  const supported = variables.grpc_proxy ? /^https?:/i : /^http:/i;
  if (isUsed && !(supported.test(url) && URL.canParse(url))) {
    throw new ConfigError(
      `${name} is not of the form http://HOST:PORT, the only kind of proxy that gRPC can use. Correct it, or add googleapis.com to NO_PROXY.`,
    );
  }
  return { url, bypass };
}
