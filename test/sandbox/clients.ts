import { ProjectsClient as ComputeProjectsClient } from '@google-cloud/compute/build/src/v1/projects_client.js';
import { RegionsClient } from '@google-cloud/compute/build/src/v1/regions_client.js';
import { MetricServiceClient } from '@google-cloud/monitoring';
import { v1 } from '@google-cloud/pubsub';
import { FoldersClient, ProjectsClient } from '@google-cloud/resource-manager';
import { credentials } from '@grpc/grpc-js';
import { PassThroughClient } from 'google-auth-library';
import { GoogleError } from 'google-gax';
import { onTestFinished } from 'vitest';
import { startSandbox } from '../../functions/sandbox/index.js';

export const NOW = Date.parse('2026-03-01T12:00:00Z');

/** Call options that switch off a client's own retries and paging. */
export const ONCE = { retry: null, autoPaginate: false };

/** A sandbox whose clock stands still, with Google's clients for it, until the test ends. */
export async function start(options = {}) {
  const estate = { projects: [{ id: 'example-a' }] };
  const sandbox = await startSandbox({ estate, now: () => NOW, ...options });
  const [apiEndpoint, port] = sandbox.host.split(':');
  const common = {
    apiEndpoint,
    port: Number(port),
    projectId: 'example-a',
    authClient: new PassThroughClient(),
  };
  const grpc = { ...common, sslCreds: credentials.createInsecure() };
  const rest = { ...common, protocol: 'http' };
  const clients = {
    compute: new ComputeProjectsClient(rest),
    regions: new RegionsClient(rest),
    projects: new ProjectsClient(grpc),
    folders: new FoldersClient(grpc),
    monitoring: new MetricServiceClient(grpc),
    publisher: new v1.PublisherClient(grpc),
  };
  onTestFinished(async () => {
    await Promise.all(Object.values(clients).map((client) => client.close()));
    await sandbox.close();
  });
  return {
    sandbox,
    ...clients,
    get: (path, init?) => fetch(`http://${sandbox.host}/compute/v1/projects/${path}`, init),
    write: (timeSeries, project = 'example-a') =>
      clients.monitoring.createTimeSeries({ name: `projects/${project}`, timeSeries }),
  };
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
