// Seconds are those of the test's clock, which skips the waits.

import { describe, expect, it } from 'vitest';
import { allocationQuota, familyQuota, quotaInfo } from '../../functions/sandbox/index.js';
import { inSandbox } from '../support/cli.js';
import { projects, quota, ROOT, startHarness, TOPIC } from '../support/harness.js';

const metric = 'iam.googleapis.com/quota/service-account-count';
const estate = (count) =>
  projects(count, {
    builtin: [
      ...familyQuota({ family: 'C4', location: 'us-east1', usage: 5, limit: 10 }),
      ...allocationQuota({ metric, usage: 90 }),
    ],
    quotaInfos: [quotaInfo({ metric, quotaId: 'ServiceAccountsPerProject', value: 100 })],
  });

const METHODS = {
  cloudquotas: [
    'quotaInfos.list',
    'quotaInfos.get',
    'quotaPreferences.list',
    'quotaAdjusterSettings.get',
  ],
  monitoring: ['timeSeries.list', 'metricDescriptors.list', 'timeSeries.create'],
  compute: ['projects.get', 'regions.list', 'machineTypes.aggregatedList'],
};
function hang(sandbox, api, target) {
  for (const method of METHODS[api])
    sandbox.inject({ method: `${api}.${method}`, target, fault: 'hang' });
}

/** The waits alone, so that a slow machine does not count. */
async function waited(clock, work) {
  const skipped = () => clock.monotonic() - performance.now();
  const before = skipped();
  const result = await work();
  return { ...result, seconds: (skipped() - before) / 1000 };
}

describe.each(Object.keys(METHODS))('when %s hangs for everyone', (api) => {
  async function run(args, count = 1) {
    const { cli, sandbox, clock } = await inSandbox(estate(count));
    hang(sandbox, api);
    return waited(clock, () => cli(args));
  }

  it.each([3, 300])('report on %d projects gives it up, and shows the rest', async (count) => {
    const { status, stdout, stderr, seconds } = await run(
      `report --discovery-root ${ROOT} --format json`,
      count,
    );
    const name = api === 'compute' ? 'cpus_per_vm_family' : 'networks';

    expect(JSON.parse(stdout).filter((row) => row.quota_name === name)).toHaveLength(count);
    expect([status, stderr]).toEqual([1, expect.stringContaining(`${api}.googleapis.com gave no`)]);
    // Within Google's read quotas, 300 projects take 40 s even when nothing hangs.
    expect(seconds).toBeLessThan(count === 3 ? 60 : 100);
  });

  it.each([
    'explain project-0 iam_quota_service_account_count',
    'explain project-0 cpus_per_vm_family:c4',
    'explain project-0 cpus',
    'forecast project-0',
    'exceeded project-0',
    'requests project-0',
    'room n2-standard-8=1 --projects project-0',
    'room cpus_per_vm_family:c4=2 --projects project-0',
    'increase project-0 cpus_per_vm_family:c4 --to 20 --email me@example.com',
    'doctor project-0',
    'run project-0',
  ])('%s waits under a minute', async (args) => {
    expect((await run(args)).seconds).toBeLessThan(60);
  });
});

describe('the function', () => {
  const payload = { discovery_root: ROOT, projects: [], regions: 'all', services: 'all' };

  it('stores the rest when Cloud Quotas hangs', async () => {
    const { sandbox, clock, send, values } = await startHarness(estate(100));
    hang(sandbox, 'cloudquotas');
    const { succeeded, logs, seconds } = await waited(clock, () => send(payload));

    expect(values('cpus_per_vm_family/ratio')).toEqual(Array(100).fill(0.5));
    expect(values('monitor/project_up')).toEqual(Array(100).fill(0));
    expect(logs.filter(({ message }) => /no answer for \d+ projects/.test(message))).toHaveLength(
      1,
    );
    expect([succeeded, seconds < 60]).toEqual([true, true]);
  });

  it('asks to be redelivered when all of Monitoring hangs', async () => {
    const { sandbox, clock, send } = await startHarness(estate(100));
    hang(sandbox, 'monitoring');
    const { succeeded, seconds } = await waited(clock, () => send(payload));

    expect([succeeded, seconds < 60]).toEqual([false, true]);
  });

  it.each(Object.keys(METHODS))('loses only the one project that hangs in %s', async (api) => {
    const { sandbox, send, up } = await startHarness(estate(40), { latencyMs: 4000 });
    hang(sandbox, api, 'project-7');
    await send(payload);

    expect(Object.keys(up()).filter((id) => !up()[id])).toEqual(['project-7']);
  });

  it('outlasts a hang of half a minute, though the answers are slow afterwards', async () => {
    const { sandbox, clock, send, values } = await startHarness(projects(40), {
      computeLatencyMs: 4000,
    });
    hang(sandbox, 'compute');
    clock.after(30_000, () => sandbox.clearFaults());
    await send({ ...payload, services: [] });

    expect(values('monitor/project_up')).toEqual(Array(40).fill(1));
  });

  it.each([
    ['compute.regions.list', 20],
    ['monitoring.timeSeries.create', 2],
  ])('passes on what it lost when %s stops in the middle of a run', async (method, skip) => {
    const { sandbox, send, deliverShards, values } = await startHarness(projects(100), {
      env: TOPIC,
    });
    sandbox.inject({ method, skip, fault: 'hang' });
    await send(payload);
    sandbox.clearFaults();
    await deliverShards();

    expect(values('cpus/usage')).toHaveLength(200);
    expect(values('monitor/project_up')).not.toContain(0);
  });

  it('still ends alerts when many projects hang, but not all', async () => {
    const withCpus = (usage) =>
      projects(40, { regions: { 'us-east1': [quota('CPUS', usage, 100)] } });
    const { sandbox, clock, send, values } = await startHarness(withCpus(97));
    await send(payload);
    clock.advance(3_600_000);
    sandbox.estate = { projects: withCpus(0) };
    for (let index = 0; index < 12; index++) hang(sandbox, 'monitoring', `project-${index}`);
    await send(payload);

    expect(values('utilization', { quota_name: 'cpus' })).toEqual(Array(40).fill(0));
  });

  it('does not make all wait for the project that is asked first which limits exist', async () => {
    const { sandbox, send, values } = await startHarness(estate(40), { latencyMs: 4000 });
    sandbox.inject({ method: 'cloudquotas.quotaInfos.list', times: 2, fault: 'hang' });
    await send(payload);

    expect(values('monitor/project_up')).toEqual(Array(40).fill(1));
  });
});
