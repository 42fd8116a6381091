import { describe, expect, it } from 'vitest';
import { COMPUTE_API_ONLY, GLOBAL_ONLY, projects, ROOT, startHarness } from '../support/harness.js';
import { triggerEvent } from '../support/trigger.js';

const payload = { ...COMPUTE_API_ONLY, discovery_root: ROOT, projects: [] };
const MINUTE = 60_000;

describe.each([
  { identicalResend: 'accept' },
  { identicalResend: 'refuse' },
  { identicalResend: 'refuse', errorWording: 'indexes-last' },
  { identicalResend: 'refuse', maxNamedFailures: 30 },
])('duplicates, where Monitoring has %j', (options) => {
  it.each([
    ['a redelivery', 0],
    ['a double fire', 1000],
    ['a trigger that a newer one overtook', -MINUTE],
  ])('%s adds no point and is no fault', async (_, shift) => {
    const harness = await startHarness(projects(20), options);
    const publishTime = Date.now() - 2000;
    await harness.send(payload, { publishTime });
    const before = harness.series();
    const { succeeded, severity, summary } = await harness.send(payload, {
      publishTime: publishTime + shift,
    });
    expect(harness.series()).toEqual(before);
    expect([succeeded, severity, summary.projects.up, summary.points.lost]).toEqual([
      true,
      'INFO',
      20,
      0,
    ]);
    if (options.identicalResend === 'refuse')
      expect(summary.points.already_stored).toBe(summary.series);
  });

  it('two schedules that overlap store each point once', async () => {
    const harness = await startHarness(projects(20), options);
    const publishTime = Date.now();
    const runs = await Promise.all([
      harness.send({ ...payload, schedule_name: 'a' }, { publishTime }),
      harness.send(
        { ...payload, schedule_name: 'b', regions: 'us-*, global' },
        { publishTime: publishTime + 300 },
      ),
    ]);
    expect(runs.map(({ severity }) => severity)).toEqual(['INFO', 'INFO']);
    expect(harness.series().every(({ points }) => points.length === 1)).toBe(true);
    expect(harness.values('cpus/usage')).toHaveLength(40);
    expect(harness.values('monitor/project_up')).toEqual(Array(40).fill(1));
  });
});

it('drops a trigger older than 30 minutes, and no younger one', async () => {
  const harness = await startHarness(projects(1));
  const stale = await harness.send(payload, { publishTime: Date.now() - 31 * MINUTE });
  expect([stale.succeeded, stale.severity, stale.summary.outcome]).toEqual([
    true,
    'WARNING',
    'stale',
  ]);
  expect(harness.sandbox.requests).toEqual([]);
  expect((await harness.send(payload, { publishTime: Date.now() - 29 * MINUTE })).severity).toBe(
    'INFO',
  );
});

it.each([
  ['a bad payload', triggerEvent({ region: 'us-east1' }), {}, 'did you mean "regions"'],
  ['no message', { data: {} }, {}, 'not a Pub/Sub message'],
  ['data that is not base64', { data: { message: { data: '{}' } } }, {}, 'not base64'],
  ['a bad time', { data: { message: { publishTime: 'noon' } } }, {}, 'publishTime'],
  ['no project', triggerEvent(payload), { GOOGLE_CLOUD_PROJECT: '' }, 'GOOGLE_CLOUD_PROJECT'],
  ['a bad variable', triggerEvent({}), { QUOTA_MONITOR_TOPIC: 'x' }, 'QUOTA_MONITOR_TOPIC'],
])('refuses %s before any call, and asks for no redelivery', async (_, event, env, cause) => {
  const harness = await startHarness(projects(1), { env });
  const { succeeded, logs } = await harness.deliver(event);
  expect(logs).toMatchObject([
    { severity: 'ERROR', message: expect.stringContaining(cause), summary: { outcome: 'refused' } },
  ]);
  expect([succeeded, harness.sandbox.requests]).toEqual([true, []]);
});

describe('when nothing can be stored', () => {
  it.each([
    ['monitoring.timeSeries.create', 'unavailable', false],
    ['monitoring.timeSeries.create', 'forbidden', true],
    ['compute.projects.get', 'unavailable', false],
    ['compute.projects.get', 'forbidden', true],
    ['resourcemanager.projects.list', 'throttled', false],
  ])('%s %s: the reply is a success: %s', async (method, fault, success) => {
    const harness = await startHarness(projects(2));
    harness.sandbox.inject({ method, fault });
    const { succeeded, severity } = await harness.send({ ...payload, ...GLOBAL_ONLY });
    expect([succeeded, severity, harness.values('networks/usage')]).toEqual([success, 'ERROR', []]);
  });

  it('reports the projects down, and up again after the redelivery', async () => {
    const harness = await startHarness(projects(1));
    const event = triggerEvent({ ...GLOBAL_ONLY, projects: 'project-0' });
    harness.sandbox.inject({ method: 'compute.projects.get', fault: 'unavailable' });
    await harness.deliver(event);
    await harness.deliver(event);
    harness.sandbox.clearFaults();
    expect((await harness.deliver(event)).severity).toBe('INFO');
    const time = Date.parse(event.time);
    expect(harness.series('monitor/project_up')[0].points).toEqual([
      { time: time - 10_000, value: 0 },
      { time, value: 1 },
    ]);
  });

  it('does not mistake a quiet estate with one broken project for that', async () => {
    const harness = await startHarness(projects(2));
    harness.sandbox.inject({
      method: 'compute.projects.get',
      target: 'project-0',
      fault: 'unavailable',
    });
    const { succeeded, severity } = await harness.send({
      discovery_root: ROOT,
      projects: [],
      min_ratio: 0.9,
    });
    expect([succeeded, severity]).toEqual([true, 'WARNING']);
  });
});
