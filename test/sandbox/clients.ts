import { createRequire } from 'node:module';
import { credentials } from '@grpc/grpc-js';
import { PassThroughClient } from 'google-auth-library';
import { GoogleError } from 'google-gax';
import { onTestFinished } from 'vitest';
import { startSandbox } from '../../functions/sandbox/index.js';

const require = createRequire(import.meta.url);

export const NOW = Date.parse('2026-03-01T12:00:00Z');

/** Call options that switch off a client's own retries and paging. */
export const ONCE = { retry: null, autoPaginate: false };

/** Each loads only when a test first uses it, because loading and creating clients is slow. */
const CLIENTS = {
  compute: () => require('@google-cloud/compute/build/src/v1/projects_client.js').ProjectsClient,
  regions: () => require('@google-cloud/compute/build/src/v1/regions_client.js').RegionsClient,
  projects: () => require('@google-cloud/resource-manager').ProjectsClient,
  folders: () => require('@google-cloud/resource-manager').FoldersClient,
  monitoring: () => require('@google-cloud/monitoring').MetricServiceClient,
  quotas: () => require('@google-cloud/cloudquotas').CloudQuotasClient,
  adjuster: () => require('@google-cloud/cloudquotas').QuotaAdjusterSettingsManagerClient,
  publisher: () => require('@google-cloud/pubsub').v1.PublisherClient,
};

function connect(name, host) {
  const [apiEndpoint, port] = host.split(':');
  const isRest = name === 'compute' || name === 'regions';
  return new (CLIENTS[name]())({
    apiEndpoint,
    port: Number(port),
    projectId: 'example-a',
    authClient: new PassThroughClient(),
    ...(isRest ? { protocol: 'http' } : { sslCreds: credentials.createInsecure() }),
  });
}

/** A sandbox whose clock stands still, with Google's clients for it, until the test ends. */
export async function start(options = {}) {
  const estate = { projects: [{ id: 'example-a' }] };
  const sandbox = await startSandbox({ estate, now: () => NOW, ...options });
  const clients = {};
  onTestFinished(async () => {
    await Promise.all(Object.values(clients).map((client) => client.close()));
    await sandbox.close();
  });
  const context = {
    sandbox,
    get: (path, init?) => fetch(`http://${sandbox.host}/compute/v1/projects/${path}`, init),
    write: (timeSeries, project = 'example-a') =>
      context.monitoring.createTimeSeries({ name: `projects/${project}`, timeSeries }),
  };
  for (const name of Object.keys(CLIENTS)) {
    const get = () => (clients[name] ??= connect(name, sandbox.host));
    Object.defineProperty(context, name, { get });
  }
  return context;
}

export const GAUGE = 'custom.googleapis.com/example/gauge';

export const timestamp = (millis) => ({
  seconds: Math.floor(millis / 1000),
  nanos: (millis % 1000) * 1e6,
});

/** One series of a write request. */
export function gauge(k, options = {}) {
  const { type = GAUGE, time = NOW, value = { int64Value: 1 }, labels = { k } } = options;
  const { resource = { type: 'global' }, startTime, metricKind } = options;
  const interval = { endTime: timestamp(time), startTime: startTime && timestamp(startTime) };
  return { metric: { type, labels }, resource, metricKind, points: [{ interval, value }] };
}

export const errorOf = (call) =>
  call.then(
    () => Promise.reject(new Error('The call should have failed')),
    (error) => error,
  );

/** The details of a gRPC error that google-gax knows: ErrorInfo, RetryInfo and the like. */
export const detailsOf = (error) => GoogleError.parseGRPCStatusDetails(error).statusDetails;
