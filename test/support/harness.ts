import { onTestFinished } from 'vitest';
import { googleCloud } from '../../functions/google/google-cloud.js';
import { startSandbox } from '../../functions/sandbox/index.js';
import { handleTrigger } from '../../functions/trigger/handler.js';
import { summaryIn, triggerEvent } from './trigger.js';

export const ROOT = 'organizations/1';
const PREFIX = 'custom.googleapis.com/quota/';
const QUICK_RETRIES = { firstBackoffMs: 2, maxBackoffMs: 20, refillMs: 0 };

export const quota = (metric, usage, limit) => ({ metric, usage, limit });

/** A project with one global quota and one in each of two regions. */
export function project(id, overrides = {}) {
  return {
    id,
    parent: ROOT,
    global: [quota('NETWORKS', 4, 5)],
    regions: { 'europe-west1': [quota('CPUS', 18, 24)], 'us-east1': [quota('CPUS', 2, 8)] },
    ...overrides,
  };
}

export const projects = (count, overrides = {}) =>
  Array.from({ length: count }, (_, index) => project(`project-${index}`, overrides));

/** Reads stored series by their type after the prefix and some of their labels. */
export function storedIn(sandbox) {
  const series = (type, labels = {}) =>
    sandbox
      .series()
      .filter((one) => type === undefined || one.type === PREFIX + type)
      .filter((one) => Object.entries(labels).every(([key, value]) => one.labels[key] === value));
  const newest = ({ points }) => points.reduce((a, b) => (a.time > b.time ? a : b)).value;
  const values = (type, labels) => series(type, labels).map(newest);
  const valuesBy = (label, type, labels) =>
    Object.fromEntries(series(type, labels).map((one) => [one.labels[label], newest(one)]));
  return { series, values, valuesBy, up: () => valuesBy('project', 'monitor/project_up') };
}

/** The handler in this process, with real clients and short backoffs, against a new sandbox. */
export async function startHarness(estate, { env = {}, retryPolicy = {}, ...options } = {}) {
  const sandbox = await startSandbox({
    estate: Array.isArray(estate) ? { projects: estate } : estate,
    ...options,
  });
  let cloud;
  const close = async () => {
    await cloud?.close();
    await sandbox.close();
  };
  onTestFinished(close);

  async function deliver(event, trace) {
    const logs = [];
    const succeeded = await handleTrigger(event, trace, {
      variables: {
        GOOGLE_CLOUD_PROJECT: 'host-project',
        QUOTA_MONITOR_EMULATOR_HOST: sandbox.host,
        ...env,
      },
      connect: (environment) => (cloud ??= googleCloud(environment)),
      writeLine: (line) => logs.push(JSON.parse(line)),
      retryPolicy: { ...QUICK_RETRIES, ...retryPolicy },
    }).then(
      () => true,
      () => false,
    );
    const { summary, severity, message } = summaryIn(logs);
    return { succeeded, logs, summary, severity, message };
  }

  return {
    sandbox,
    ...storedIn(sandbox),
    deliver,
    send: (payload, eventOptions) => deliver(triggerEvent(payload, eventOptions)),
    requests: (method) => sandbox.requests.filter((request) => request.method === method),
  };
}
