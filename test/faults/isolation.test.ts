// One part's trouble must stay its own. Seconds here are the test clock's, which skips the waits.

import { describe, expect, it } from 'vitest';
import { inSandbox } from '../support/cli.js';
import { GLOBAL_ONLY, project, projects, ROOT, startHarness, TOPIC } from '../support/harness.js';

const payload = { ...GLOBAL_ONLY, discovery_root: ROOT, projects: [] };
const GET = 'compute.projects.get';
const WRITE = 'monitoring.timeSeries.create';
const allUp = (count) => Array(count).fill(1);
const limitOf = (seconds) => ({ QUOTA_MONITOR_TIMEOUT_SECONDS: `${seconds}` });

/** A chain of folders, which can be listed only one after another. */
function deepEstate(depth) {
  const nameOf = (level) => (level < 0 ? ROOT : `folders/${level}`);
  const levels = Array.from({ length: depth }, (_, level) => level);
  return {
    folders: levels.map((level) => ({ name: nameOf(level), parent: nameOf(level - 1) })),
    projects: levels.map((level) =>
      project(`project-${level}`, { parent: nameOf(level), labels: { team: 'web' } }),
    ),
  };
}

it('a throttled project makes no other wait', async () => {
  const harness = await startHarness(projects(300), { latencyMs: 1500, env: limitOf(90) });
  for (let n = 0; n < 300; n += 10) {
    harness.sandbox.inject({
      method: GET,
      target: `project-${n}`,
      times: 1,
      fault: { retryAfterSeconds: 30 },
    });
  }
  await harness.send(payload);
  expect(harness.values('monitor/project_up')).toEqual(allUp(300));
  // Every first request went out before the first retry was due.
  const targets = harness.requests(GET).map(({ target }) => target);
  expect(new Set(targets.slice(0, 300)).size).toBe(300);
});

describe('with more projects than fit in the time', () => {
  it('passes the rest to the topic, until all are up', async () => {
    const harness = await startHarness(projects(400), {
      env: { ...limitOf(60), ...TOPIC },
    });
    harness.sandbox.inject({ method: GET, skip: 150, times: 1000, fault: 'hang' });
    const { summary, severity } = await harness.send(payload);
    expect([severity, summary.projects]).toMatchObject([
      'INFO',
      { total: 400, up: 150, down: 0, in_shards: 250 },
    ]);
    harness.sandbox.clearFaults();
    await harness.deliverShards();
    expect([harness.values('monitor/project_up'), harness.values('monitor/projects')]).toEqual([
      allUp(400),
      [400],
    ]);
  });

  it('does not pass a project round forever', async () => {
    const harness = await startHarness(projects(3), { env: { ...limitOf(60), ...TOPIC } });
    harness.sandbox.inject({ method: GET, target: 'project-1', fault: 'hang' });
    await harness.send(payload);
    await harness.deliverShards();
    expect(harness.sandbox.published).toHaveLength(1);
    expect(harness.up()).toEqual({ 'project-0': 1, 'project-1': 0, 'project-2': 1 });
  });

  it('reads other projects at each run when there is no topic', async () => {
    const harness = await startHarness(projects(80), { env: limitOf(30) });
    const read = [];
    for (let run = 0; run < 3; run++) {
      harness.sandbox.clearFaults();
      harness.sandbox.inject({ method: GET, skip: 20, fault: 'hang' });
      await harness.send(payload);
      read.push(
        Object.keys(harness.up())
          .filter((id) => harness.up()[id])
          .sort()
          .join(),
      );
    }
    expect(new Set(read).size).toBe(3);
  });
});

describe('with more folders than fit in the time', () => {
  it('goes on through the topic, and writes the totals once', async () => {
    const estate = deepEstate(12);
    estate.projects.push(project('host-project', { parent: 'folders/11' }));
    const harness = await startHarness(estate, {
      latencyMs: 5000,
      env: { ...limitOf(60), ...TOPIC },
    });
    await harness.send({ discovery_root: [ROOT, 'folders/1'], owner_label: 'team' });
    expect(harness.values('monitor/projects')).toEqual([]);
    await harness.deliverShards();
    expect(harness.values('monitor/project_up')).toEqual(allUp(13));
    expect(
      ['projects', 'discovery_up', 'settings_up'].map((name) => harness.values(`monitor/${name}`)),
    ).toEqual([[13], [1, 1], [1]]);
  });

  it('marks the root as down when there is no topic', async () => {
    const harness = await startHarness(deepEstate(12), { latencyMs: 5000, env: limitOf(60) });
    await harness.send(payload);
    expect(harness.values('monitor/discovery_up')).toEqual([0]);
  });

  it('lists them in another order at each run', async () => {
    const folders = Array.from({ length: 20 }, (_, n) => ({ name: `folders/${n}`, parent: ROOT }));
    const { send, requests } = await startHarness({ folders, projects: [] });
    await send(payload);
    await send(payload);
    const order = requests('resourcemanager.projects.list').map(({ target }) => target);
    expect(order.slice(0, 21)).not.toEqual(order.slice(21));
  });
});

it.each([
  ['has quotas to write', {}],
  ['has only its health to write', { min_ratio: 0.9 }],
])('publishes the shards of a run that %s once, however often writes fail', async (_, extra) => {
  const harness = await startHarness(projects(510), { env: TOPIC });
  const publishTime = harness.clock.now();
  harness.sandbox.inject({ method: WRITE, fault: 'unavailable' });
  expect((await harness.send({ ...payload, ...extra }, { publishTime })).succeeded).toBe(false);
  expect(harness.sandbox.published).toEqual([]);
  harness.sandbox.clearFaults();
  expect((await harness.send({ ...payload, ...extra }, { publishTime })).succeeded).toBe(true);
  expect(await harness.deliverShards()).toHaveLength(1);
  expect(harness.values('monitor/project_up')).toEqual(allUp(510));
});

it('logs each permission that a project lacks, and counts the project once', async () => {
  const { sandbox, send } = await startHarness(projects(2));
  const methods = [GET, 'compute.regions.list', 'monitoring.timeSeries.list'];
  for (const method of methods) sandbox.inject({ method, target: 'project-0', fault: 'forbidden' });
  const { logs, summary } = await send({ ...payload, regions: 'all', services: 'all' });
  expect(logs.flatMap(({ message }) => /Grant (\S+)/.exec(message)?.[1] ?? [])).toEqual(methods);
  expect(summary.failures).toEqual({ 'permission-denied': 1 });
});

it.each([
  [3600, 1, 1, /Google asks to wait 3600 s, which is too long/],
  [60, Infinity, 1, /Google asks to wait 60 s before compute.projects.get/],
  [20, 1, 0, /Google asks to wait 20 s before compute.projects.get/],
])(
  'report says why it waits for a Retry-After of %i, and ends',
  async (retryAfterSeconds, times, status, message) => {
    const { cli, sandbox, clock } = await inSandbox(projects(1));
    sandbox.inject({ method: GET, times, fault: { retryAfterSeconds } });
    const before = clock.now();
    expect(await cli('report project-0')).toMatchObject({
      status,
      stderr: expect.stringMatching(message),
    });
    expect(clock.now() - before).toBeLessThan(240_000);
  },
);

it('publishes the shards though its own share has one failure and nothing else to read', async () => {
  const harness = await startHarness(projects(510), { env: TOPIC });
  harness.sandbox.inject({ method: GET, target: 'project-0', fault: 'unavailable' });
  harness.sandbox.inject({ method: GET, times: 499, fault: 'api-disabled' });
  await harness.send(payload);
  await harness.deliverShards();
  expect(harness.values('networks/usage')).toHaveLength(10);
});
