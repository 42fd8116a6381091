import { describe, expect, it } from 'vitest';
import { GLOBAL_ONLY, project, projects, quota, ROOT, startHarness } from '../support/harness.js';
import { describeRecorded, sharedJson, sharedText } from '../support/shared.js';

const discovered = { discovery_root: ROOT, projects: [], regions: 'all' };
const named = { projects: 'project-0, project-1', regions: 'all' };
const COMPUTE = ['compute.projects.get', 'compute.regions.list'];

/** Breaks the first of two projects. */
async function runWith(fault, payload, { methods = COMPUTE, times } = {}) {
  const harness = await startHarness(projects(2));
  for (const method of methods)
    harness.sandbox.inject({ method, target: 'project-0', fault, times });
  const outcome = await harness.send(payload);
  const attempts = harness
    .requests(methods[0])
    .filter(({ target }) => target === 'project-0').length;
  return { ...harness, ...outcome, attempts };
}

const TRANSIENT = [
  ['throttled', 'throttled', 8, 'raise the request quota'],
  ['unavailable', 'unavailable', 5, 'The next run tries again'],
  ['internal', 'unavailable', 5, 'The next run tries again'],
  ['html-502', 'unavailable', 5, 'The next run tries again'],
  ['reset', 'unavailable', 5, 'The next run tries again'],
  ['truncated', 'unavailable', 5, 'The next run tries again'],
  [
    { status: 200, body: '{"quotas": [{"metric": "NETW' },
    'bad-reply',
    5,
    'the reply was malformed',
  ],
  ['hang', 'timeout', 3, 'the call timed out'],
];
const PERMANENT = [
  ['forbidden', 'permission-denied', 1, 'on project-0, for example with roles/compute.viewer'],
  ['vpc-sc', 'vpc-service-controls', 1, 'ingress rule'],
  [{ status: 404, body: '<html>Not Found</html>' }, 'not-found', 1, 'Check that project-0 exists'],
  [{ status: 401, body: '{}' }, 'unauthenticated', 1, 'gcloud auth'],
  [{ status: 200, body: '{}' }, 'incomplete-reply', 1, 'quotas are missing'],
];
const NOTHING_TO_READ = [
  [
    'api-disabled',
    'api-disabled',
    1,
    'gcloud services enable compute.googleapis.com --project=project-0',
  ],
  ['billing-disabled', 'billing-disabled', 1, 'billing account'],
  ['not-found', 'project-deleted', 1, 'deleted'],
];

describe.each([
  ['discovered', discovered, [...TRANSIENT, ...PERMANENT]],
  ['named', named, NOTHING_TO_READ],
])('a fault stays inside a %s project', (_, payload, faults) => {
  it.each(faults)('%j is %s, tried %d times', async (fault, cause, attempts, fix) => {
    const run = await runWith(fault, payload);
    expect(run.up()).toEqual({ 'project-0': 0, 'project-1': 1 });
    expect(run.series(undefined, { project: 'project-0' })).toHaveLength(1);
    expect(run.values('cpus/usage', { project: 'project-1' })).toEqual([18, 2]);
    expect([run.succeeded, run.attempts]).toEqual([true, attempts]);
    const line = {
      severity: 'WARNING',
      project: 'project-0',
      cause,
      message: expect.stringContaining(fix),
    };
    expect(run.logs).toMatchObject([
      // Each missing permission has its own line.
      ...(fault === 'forbidden' ? [line, line] : [line]),
      { severity: 'WARNING', summary: { outcome: 'incomplete', failures: { [cause]: 1 } } },
    ]);
  });
});

it.each(NOTHING_TO_READ)('a discovered project with %s is up', async (fault, cause, _, fix) => {
  const run = await runWith(fault, discovered);
  expect(run.up()).toEqual({ 'project-0': 1, 'project-1': 1 });
  expect(run.logs).toMatchObject([
    { severity: 'INFO', project: 'project-0', cause, message: expect.stringContaining(fix) },
    { severity: 'INFO', summary: { outcome: 'complete', projects: { empty: 1 } } },
  ]);
});

it.each(TRANSIENT)('%j goes unnoticed when a retry succeeds', async (fault) => {
  const run = await runWith(fault, discovered, { times: 1 });
  expect(run.values('cpus/usage', { project: 'project-0' })).toEqual([18, 2]);
  expect([run.severity, run.up()['project-0'], run.attempts]).toEqual(['INFO', 1, 2]);
  expect(run.summary.retries).toBeGreaterThanOrEqual(2);
});

it('keeps the global quotas when only the regions fail', async () => {
  const run = await runWith('forbidden', discovered, { methods: ['compute.regions.list'] });
  expect([run.values('networks/usage', { project: 'project-0' }), run.up()['project-0']]).toEqual([
    [4],
    0,
  ]);
});

it('keeps the first page of regions when the second fails', async () => {
  const harness = await startHarness(projects(1), { pageSize: 1 });
  harness.sandbox.inject({ method: 'compute.regions.list', skip: 1, fault: 'unavailable' });
  await harness.send(discovered);
  expect([harness.values('cpus/usage'), harness.up()]).toEqual([[18], { 'project-0': 0 }]);
});

it('leaves pages whose token repeats', async () => {
  const body = {
    items: [{ name: 'us-east1', quotas: [quota('CPUS', 1, 2)] }],
    nextPageToken: 'again',
  };
  const run = await runWith({ status: 200, body }, discovered, {
    methods: ['compute.regions.list'],
  });
  expect([
    run.attempts,
    run.up()['project-0'],
    run.values('cpus/usage', { project: 'project-0' }),
  ]).toEqual([2, 0, [1]]);
});

it.each([
  ['comes back without quotas', null],
  ['has a usage that is no number', [quota('CPUS', 'many', 8)]],
  ['has a usage beyond int64', [quota('CPUS', 2 ** 63, 8)]],
  ['has a limit that is no number', [quota('CPUS', 1, 'NaN')]],
])('a region that %s is a failure and no zero, if it was asked for', async (_, broken) => {
  const harness = await startHarness([
    project('shop-prod', {
      regions: { 'us-east1': broken, 'us-west1': [quota('CPUS', '3', '8')] },
    }),
  ]);
  const { logs } = await harness.send({ projects: 'shop-prod', regions: 'us-*' });
  await harness.send({ projects: 'shop-prod', regions: 'us-west1', schedule_name: 'west' });
  expect(harness.valuesBy('location', 'cpus/usage')).toEqual({ 'us-west1': 3 });
  expect(harness.valuesBy('schedule', 'monitor/project_up')).toEqual({ default: 0, west: 1 });
  expect(logs[0]).toMatchObject({
    project: 'shop-prod',
    detail: expect.stringContaining('us-east1'),
  });
});

it('logs a few lines for 1,000 projects with one fault', async () => {
  const harness = await startHarness(projects(1000));
  harness.sandbox.inject({ method: 'compute.projects.get', fault: 'forbidden' });
  const { logs, summary } = await harness.send({ ...discovered, ...GLOBAL_ONLY });
  expect(logs).toHaveLength(5);
  expect(logs[3].message).toBe('Cannot read 997 more: permission denied.');
  expect(summary.failures).toEqual({ 'permission-denied': 1000 });
  expect(harness.values('monitor/project_up')).toEqual(Array(1000).fill(0));
});

it('flushes and reports when time runs out, for projects never reached too', async () => {
  const harness = await startHarness(projects(60), {
    env: { QUOTA_MONITOR_TIMEOUT_SECONDS: '60' },
  });
  harness.sandbox.inject({ method: 'compute.projects.get', skip: 5, fault: 'hang' });
  const { succeeded, summary } = await harness.send({ ...discovered, regions: 'global' });
  expect(harness.values('networks/usage')).toHaveLength(5);
  expect(harness.values('monitor/project_up').sort()).toEqual([
    ...Array(55).fill(0),
    ...Array(5).fill(1),
  ]);
  expect([succeeded, summary.failures]).toEqual([true, { 'out-of-time': 55 }]);
});

it.each(['compute.projects.get', 'resourcemanager.projects.list', 'monitoring.timeSeries.create'])(
  'waits as long as %s asks',
  async (method) => {
    const harness = await startHarness(projects(1));
    harness.sandbox.inject({ method, times: 1, fault: { retryAfterSeconds: 1 } });
    const { severity } = await harness.send(discovered);
    const [refused, retried] = harness.requests(method);
    expect(retried.time - refused.time).toBeGreaterThanOrEqual(999);
    expect(severity).toBe('INFO');
  },
);

describeRecorded("Google's recorded errors", () => {
  it.each([
    ['compute-403-api-disabled-2017', 'api-disabled'],
    ['dataflow-403-api-disabled-message-only', 'api-disabled'],
    ['spanner-403-api-disabled-errorinfo-only', 'api-disabled'],
    ['sqladmin-403-api-disabled-errors-only', 'api-disabled'],
    ['vision-403-billing-disabled', 'billing-disabled'],
    ['firestore-403-vpc-sc', 'vpc-service-controls'],
    ['compute-403-forbidden', 'permission-denied'],
    ['compute-403-rate-limit', 'throttled'],
    ['resourcemanager-429-rate-limit', 'throttled'],
    ['compute-404-project-deleted', 'project-deleted'],
    ['compute-404-not-found', 'not-found'],
  ])('%s is %s, over REST and gRPC', async (file, cause) => {
    const path = `recorded/errors/${file}.json`;
    const fault = { status: sharedJson(path).error.code, body: sharedText(path) };
    const harness = await startHarness(projects(1));
    for (const method of ['compute.projects.get', 'resourcemanager.folders.list'])
      harness.sandbox.inject({ method, fault });
    const { summary } = await harness.send({ discovery_root: ROOT, projects: 'project-0' });
    expect(summary.failures).toEqual({ [cause]: 2 });
  });
});
