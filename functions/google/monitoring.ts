import type { protos } from '@google-cloud/monitoring';
import type { Sample } from '../quota/builtin.js';
import type { Series } from '../quota/series.js';
import type { Monitoring, SampleQuery } from './apis.js';
import type { Connection } from './connection.js';
import { gaxOptions, isGrpcError, lazyClient, throwAsFault } from './grpc.js';
import { toRefusal } from './partial-write.js';
import { toWriteError } from './write-error.js';

type TimeSeries = protos.google.monitoring.v3.ITimeSeries;
type Timestamp = protos.google.protobuf.ITimestamp;

/** Without `project_id`, the resource is the project that is written to. */
const GLOBAL_RESOURCE = { type: 'global' };
const NOT_FOUND = 5;

export function monitoringAdapter(connection: Connection): Monitoring {
  const metricService = lazyClient(
    connection,
    async () =>
      (await import('@google-cloud/monitoring/build/src/v3/metric_service_client.js'))
        .MetricServiceClient,
  );

  return {
    async write(project, batch, time, options) {
      const client = await metricService();
      const interval = { endTime: toTimestamp(time) };
      const request = {
        name: `projects/${project}`,
        timeSeries: batch.map((series) => toTimeSeries(series, interval)),
      };
      // With a callback, because the promise form parses all protos anew for every error, and a
      // redelivered trigger meets an error on every batch.
      const error = await new Promise<unknown>((resolve) =>
        client.createTimeSeries(request, gaxOptions(options), resolve),
      );
      if (!error) return undefined;
      if (!isGrpcError(error)) throw error;
      const writeError = await toWriteError(error);
      const refusal = toRefusal(writeError);
      if (!refusal) throw writeError.fault;
      return refusal;
    },

    async listSamples(query, options) {
      const client = await metricService();
      const request = {
        name: `projects/${query.project}`,
        filter: filterOf(query),
        interval: { startTime: toTimestamp(query.from), endTime: toTimestamp(query.to) },
        view: 'FULL' as const,
        pageToken: options.pageToken,
      };
      try {
        const [found, next, reply] = await client.listTimeSeries(request, gaxOptions(options));
        const [problem] = reply?.executionErrors ?? [];
        return {
          items: found.filter(isGauge).flatMap(newestSample),
          nextPageToken: next?.pageToken || undefined,
          warning: problem && (problem.message || 'an execution error'),
        };
      } catch (error) {
        const isUnknownType =
          isGrpcError(error) &&
          error.code === NOT_FOUND &&
          /Cannot find metric/i.test(error.message);
        return isUnknownType ? { items: [] } : throwAsFault(error);
      }
    },

    async listMetricTypes({ project, prefix, activeOnly }, options) {
      const client = await metricService();
      const request = {
        name: `projects/${project}`,
        filter: `metric.type = starts_with(${quoted(prefix)})`,
        activeOnly,
        pageToken: options.pageToken,
      };
      const [found, next] = await client
        .listMetricDescriptors(request, gaxOptions(options))
        .catch(throwAsFault);
      return {
        items: found.flatMap(({ type }) => type ?? []),
        nextPageToken: next?.pageToken || undefined,
      };
    },

    async deleteMetricType(project, type, options) {
      const client = await metricService();
      const name = `projects/${project}/metricDescriptors/${type}`;
      await client.deleteMetricDescriptor({ name }, gaxOptions(options)).catch(throwAsFault);
    },
  };
}

function toTimeSeries(
  { type, labels, valueType, value }: Series,
  interval: { endTime: Timestamp },
): TimeSeries {
  return {
    metric: { type, labels },
    resource: GLOBAL_RESOURCE,
    metricKind: 'GAUGE',
    valueType,
    points: [
      { interval, value: valueType === 'INT64' ? { int64Value: value } : { doubleValue: value } },
    ],
  };
}

function toTimestamp(ms: number): Timestamp {
  return { seconds: Math.floor(ms / 1000), nanos: (ms % 1000) * 1e6 };
}

/** `project` keeps out the other projects of a metrics scope. */
function filterOf({ type, project, service }: SampleQuery): string {
  const terms = [`metric.type = ${quoted(type)}`, `project = ${quoted(project)}`];
  if (service) terms.push(`resource.labels.service = ${quoted(service)}`);
  return terms.join(' AND ');
}

function quoted(text: string): string {
  return JSON.stringify(text);
}

/** A count over time, such as egress bandwidth, is a rate quota: its points are no usage. */
function isGauge({ metricKind }: TimeSeries): boolean {
  return metricKind !== 'DELTA' && metricKind !== 'CUMULATIVE';
}

function newestSample({ metric, resource, points }: TimeSeries): Sample[] {
  let newest: Sample | undefined;
  for (const { interval, value } of points ?? []) {
    const time = Number(interval?.endTime?.seconds ?? 0) * 1000;
    const number = value?.int64Value ?? value?.doubleValue;
    if (number === null || number === undefined || (newest && newest.time >= time)) continue;
    newest = {
      resource: resource?.labels ?? {},
      metric: metric?.labels ?? {},
      time,
      value: Number(number),
    };
  }
  return newest ? [newest] : [];
}
