import { ConfigError, quote } from './error.js';
import { type ProxySettings, readProxy } from './proxy.js';

/** The most that Google allows an event-driven function. */
export const DEFAULT_TIME_LIMIT_SECONDS = 540;
/** The domain of Google's public cloud. Sovereign clouds have others. */
export const UNIVERSE_DOMAIN = 'googleapis.com';

export interface Environment {
  readonly hostProject?: string;
  readonly emulator?: { readonly host: string; readonly port: number };
  /** Never set together with `emulator`, which is reached directly. */
  readonly proxy?: ProxySettings;
  /** Google's library prefers it to the quota project of the login. */
  readonly quotaProject?: string;
  readonly topic?: string;
  readonly timeLimitSeconds?: number;
  readonly writesPerMinute?: number;
  readonly readsPerMinute?: number;
  readonly quotaReadsPerMinute?: number;
}

export type Variables = Readonly<Record<string, string | undefined>>;

export function readEnvironment(variables: Variables): Environment {
  const read = (name: string, pattern: RegExp, what: string): RegExpExecArray | undefined => {
    const value = variables[name]?.trim();
    if (!value) return undefined;
    const match = pattern.exec(value);
    if (!match) throw new ConfigError(`${name}: ${quote(value)} is not ${what}.`);
    return match;
  };

  const readProject = (name: string): string | undefined =>
    read(name, /^[a-z0-9][a-z0-9.:-]*$/, 'a project id')?.[0];

  // The second is the name that mintel/gcp-quota-exporter reads.
  const hostProject = readProject('GOOGLE_CLOUD_PROJECT') ?? readProject('GOOGLE_PROJECT_ID');
  const topic = read(
    'QUOTA_MONITOR_TOPIC',
    /^projects\/[^/\s]+\/topics\/[^/\s]+$/,
    'of the form projects/PROJECT/topics/TOPIC',
  );
  const seconds = read(
    'QUOTA_MONITOR_TIMEOUT_SECONDS',
    /^(?=.*[1-9])\d{1,6}(\.\d+)?$/,
    'a number of seconds above 0',
  );
  const writes = read(
    'QUOTA_MONITOR_WRITES_PER_MINUTE',
    /^[1-9]\d{2,6}$/,
    'a whole number from 100 up',
  );
  const readRate = (name: string): number | undefined => {
    const match = read(name, /^[1-9]\d{1,6}$/, 'a whole number from 10 up');
    return match && Number(match[0]);
  };
  const [, host, port] =
    read(
      'QUOTA_MONITOR_EMULATOR_HOST',
      /^([\w.-]+|\[[\da-f:]+\]):(\d{1,5})$/i,
      'of the form host:port',
    ) ?? [];

  const universe = variables.GOOGLE_CLOUD_UNIVERSE_DOMAIN?.trim();
  if (!host && universe && universe !== UNIVERSE_DOMAIN) {
    throw new ConfigError(
      `GOOGLE_CLOUD_UNIVERSE_DOMAIN: ${quote(universe)} is not supported; only ${UNIVERSE_DOMAIN} is.`,
    );
  }

  return {
    hostProject,
    emulator: host ? { host, port: Number(port) } : undefined,
    proxy: host ? undefined : readProxy(variables),
    quotaProject: variables.GOOGLE_CLOUD_QUOTA_PROJECT || undefined,
    topic: topic?.[0],
    timeLimitSeconds: seconds && Number(seconds[0]),
    writesPerMinute: writes && Number(writes[0]),
    readsPerMinute: readRate('QUOTA_MONITOR_READS_PER_MINUTE'),
    quotaReadsPerMinute: readRate('QUOTA_MONITOR_QUOTA_READS_PER_MINUTE'),
  };
}
