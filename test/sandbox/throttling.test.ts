import { status } from '@grpc/grpc-js';
import { expect, test } from 'vitest';
import { RateLimiter } from '../../functions/sandbox/rate-limits.js';
import { describeRecorded, sharedJson } from '../support/shared.js';
import { detailsOf, errorOf, gauge, NOW, ONCE, start } from './clients.js';
import { CONSUMER, read } from './reading.js';

const parent = 'organizations/9';
const estate = { projects: ['a', 'b', 'c', 'd'].map((id) => ({ id, parent })) };

const outcomeOf = (call) =>
  call.then(
    () => 'OK',
    (error) => status[error.code],
  );

test('each kind of call waits for its own latency', async () => {
  const waits = [];
  const sleep = async (ms) => void waits.push(ms);
  const latencies = { latencyMs: 50, computeLatencyMs: 3000, writeLatencyMs: 400 };
  const { get, write, projects } = await start({ estate, sleep, ...latencies });
  await get('a');
  await get('a/regions');
  await write([gauge('a')]);
  await projects.listProjects({ parent });
  expect(waits).toEqual([3050, 3050, 450, 50]);
});

test('throttleEvery throttles the first Compute call for every Nth project', async () => {
  const { get, projects } = await start({ estate, throttleEvery: 2 });
  await projects.getProject({ name: 'projects/b' }, ONCE);
  const codes = [];
  for (const path of ['d/regions', 'd', 'a', 'b', 'b/regions', 'b', 'c', 'unknown']) {
    codes.push((await get(path)).status);
  }
  expect(codes).toEqual([403, 200, 200, 403, 200, 200, 200, 404]);
});

test('Resource Manager takes 600 list calls a minute, from all its callers together', async () => {
  const { projects, folders } = await start({ estate });
  const lists = Array.from({ length: 301 }, () => [
    outcomeOf(projects.listProjects({ parent }, ONCE)),
    outcomeOf(folders.listFolders({ parent }, ONCE)),
  ]);
  const refused = (await Promise.all(lists.flat())).filter((outcome) => outcome !== 'OK');
  expect(refused).toEqual(['RESOURCE_EXHAUSTED', 'RESOURCE_EXHAUSTED']);
  expect(await outcomeOf(projects.getProject({ name: 'projects/a' }, ONCE))).toBe('OK');
});

test.each([
  [{ resourceManagerLists: 2 }, [59, 61]],
  [false, []],
])('with rateLimits %j, the calls at seconds %j are refused', async (rateLimits, expected) => {
  let now = NOW;
  const { projects } = await start({ estate, rateLimits, now: () => now });
  const refusedAt = [];
  for (const second of [0, 30, 59, 60, 61, 90]) {
    now = NOW + second * 1000;
    if ((await outcomeOf(projects.listProjects({ parent }, ONCE))) !== 'OK') refusedAt.push(second);
  }
  expect(refusedAt).toEqual(expected);
});

test.each([
  ['monitoring.timeSeries.list', 6000],
  ['monitoring.metricDescriptors.list', 6000],
  ['cloudquotas.quotaInfos.list', 1200],
])('%s is allowed %i times a minute by default', (method, limit) => {
  const limiter = new RateLimiter({}, '1');
  const errors = Array.from({ length: limit + 1 }, () => limiter.charge(method, NOW));
  expect(errors.findIndex(Boolean)).toBe(limit);
});

test('Cloud Quotas counts lists and gets together, whichever project they read', async () => {
  const { quotas, sandbox } = await start({ estate, rateLimits: { cloudQuotasReads: 1 } });
  const serviceIn = (id) => `projects/${id}/locations/global/services/iam.googleapis.com`;
  await quotas.listQuotaInfos({ parent: serviceIn('a') });
  const get = quotas.getQuotaInfo({ name: `${serviceIn('b')}/quotaInfos/Any` }, ONCE);
  expect(await outcomeOf(get)).toBe('RESOURCE_EXHAUSTED');
  expect(sandbox.counts().throttled).toBe(1);
});

describeRecorded('a rate limit refuses as recorded', () => {
  test.each([
    [
      'monitoring/read-429-queries',
      'timeSeriesLists',
      (clients) => clients.monitoring.listTimeSeries(read(`${CONSUMER}limit`), ONCE),
    ],
    [
      'monitoring/read-429-descriptors',
      'descriptorReads',
      (clients) => clients.monitoring.listMetricDescriptors({ name: 'projects/a' }, ONCE),
    ],
    [
      'errors/resourcemanager-429-rate-limit',
      'resourceManagerLists',
      (clients) => clients.projects.listProjects({ parent }, ONCE),
    ],
  ])('%s', async (file, limit, call) => {
    const { message, details } = sharedJson(`recorded/${file}.json`).error;
    const { reason, domain, metadata } = details[0];

    const error = await errorOf(call(await start({ estate, rateLimits: { [limit]: 0 } })));

    expect([status[error.code], error.details]).toEqual(['RESOURCE_EXHAUSTED', message]);
    expect(detailsOf(error)).toMatchObject([
      { reason, domain, metadata: { ...metadata, quota_limit_value: '0' } },
    ]);
  });
});
