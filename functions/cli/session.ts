import { type Environment, readEnvironment } from '../config/environment.js';
import { ConfigError } from '../config/error.js';
import { type Settings, toConfig } from '../config/payload.js';
import type { Config } from '../config/schema.js';
import type { Cloud } from '../google/apis.js';
import { toFault } from '../google/error.js';
import { googleCloud } from '../google/google-cloud.js';
import type { RunOptions } from '../run/run.js';
import { readConfigFile } from './config-file.js';
import { watchInterrupts } from './terminal/interrupt.js';
import { readableLog } from './terminal/log.js';

const LOG_IN = 'gcloud auth application-default login';

/** What every command that talks to Google starts from. It can be given to `withRun` as it is. */
export interface Session extends RunOptions {
  readonly environment: Environment;
  readonly interrupt: AbortSignal;
  /** The service account's address, if the credentials are one's. */
  readonly identity: string | undefined;
}

/** Later ones win. */
export interface Sources {
  readonly defaults: Settings;
  readonly file?: string;
  readonly flags: Settings;
}

/** Checks the configuration, then the credentials, and only then starts `work`. */
export async function withSession<T>(
  { defaults, file, flags }: Sources,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  const fromFile = file === undefined ? {} : await readConfigFile(file);
  const settings = { ...fromFile, ...flags };
  const given = Object.entries(settings).filter(([, value]) => value !== null);
  const config = toConfig({ ...defaults, ...Object.fromEntries(given) });
  const environment = readEnvironment(process.env);
  const cloud = googleCloud(environment);
  try {
    const identity = await logIn(cloud);
    const { monitoring_project = await cloud.hostProject() } = config;
    const interrupt = watchInterrupts();
    return await work({
      config: { ...config, monitoring_project },
      cloud,
      environment,
      identity,
      interrupt,
      sink: readableLog(interrupt),
      timeLimitSeconds: environment.timeLimitSeconds,
      pace: { writesPerMinute: environment.writesPerMinute },
    });
  } finally {
    await cloud.close();
  }
}

export function requireProject({ monitoring_project }: Config): string {
  if (monitoring_project) return monitoring_project;
  throw new ConfigError('No project is set: name one, or set GOOGLE_CLOUD_PROJECT.');
}

export function requireSomethingToRead(config: Config): void {
  if (!config.projects && config.discovery_root.length === 0) requireProject(config);
}

async function logIn(cloud: Cloud): Promise<string | undefined> {
  try {
    return await cloud.identity();
  } catch (error) {
    const { message, isPassing } = toFault(error);
    if (isPassing) throw new Error(`Cannot reach Google to check the credentials: ${message}`);
    if (/could not load the default credentials/i.test(message)) {
      throw new Error(`No Google credentials. Log in: ${LOG_IN}`);
    }
    throw new Error(`The Google credentials do not work (${message}). Log in: ${LOG_IN}`);
  }
}
