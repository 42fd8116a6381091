// Failures that could look like health.

import { describe, expect, it } from 'vitest';
import { allocationQuota, familyQuota } from '../../functions/sandbox/index.js';
import { inSandbox } from '../support/cli.js';
import { project, projects, ROOT, startHarness, TOPIC } from '../support/harness.js';

const payload = { discovery_root: ROOT, projects: [], regions: 'all' };
const COMPUTE = ['compute.projects.get', 'compute.regions.list'];
const WRITE = 'monitoring.timeSeries.create';
const NUMBER = '123456789012';
const shop = (overrides) => project('shop-prod', { number: NUMBER, ...overrides });

it.each(
  COMPUTE.flatMap((method) =>
    ['api-disabled', 'billing-disabled', 'not-found'].map((fault) => [method, fault]),
  ),
)('a project is not empty when only %s says %s', async (method, fault) => {
  const { sandbox, send, up } = await startHarness([shop()]);
  sandbox.inject({ method, fault });
  await send(payload);
  expect(up()).toEqual({ 'shop-prod': 0 });
});

it.each([
  ['Compute Engine API has not been used in project shop-prod before or it is disabled.', 1],
  [`Compute Engine API has not been used in project ${NUMBER} before or it is disabled.`, 1],
  ['Compute Engine API has not been used in project 999999999999 before or it is disabled.', 0],
  ['Compute Engine API has not been used in project other-prod before or it is disabled.', 0],
  [
    `This API method requires billing to be enabled. Please enable billing on project #${NUMBER} by visiting`,
    1,
  ],
  [
    'This API method requires billing to be enabled. Please enable billing on project #9999 by visiting',
    0,
  ],
])('"%s" leaves project_up at %i', async (message, isUp) => {
  const { sandbox, send, up } = await startHarness([shop()]);
  for (const method of COMPUTE)
    sandbox.inject({ method, fault: { status: 403, body: { error: { message } } } });
  await send(payload);
  expect(up()).toEqual({ 'shop-prod': isUp });
});

it('a project whose owner cannot be looked up is down, and its quotas are stored', async () => {
  const { sandbox, send, up, values } = await startHarness([shop()]);
  sandbox.inject({ method: 'resourcemanager.projects.get', fault: 'forbidden' });
  await send({ projects: 'shop-prod', owner_label: 'team' });
  expect([up(), values('networks/ratio'), values('monitor/settings_up')]).toEqual([
    { 'shop-prod': 0 },
    [0.8],
    [1],
  ]);
});

describe('a host project given by number', () => {
  const builtin = allocationQuota({
    metric: 'run.googleapis.com/jobs',
    usage: 100,
    limits: { L: 100 },
  });
  const env = { GOOGLE_CLOUD_PROJECT: NUMBER };

  it.each([
    ['is read as by its id', [], 'shop-prod'],
    ['is read by its number if the id cannot be looked up', ['forbidden'], NUMBER],
  ])('%s', async (_, faults, label) => {
    const { cli, sandbox } = await inSandbox([shop({ builtin })]);
    for (const fault of faults) sandbox.inject({ method: 'resourcemanager.projects.get', fault });
    const { status, stdout } = await cli('report --services all --fail-above 0.9 --format csv', {
      env,
    });
    expect([status, stdout]).toEqual([
      3,
      expect.stringContaining(`${label},global,run_jobs,,100,100,1`),
    ]);
  });

  it('is read once when discovery finds it too', async () => {
    const { send, up } = await startHarness([shop()], { env });
    await send({ discovery_root: ROOT });
    expect(up()).toEqual({ 'shop-prod': 1 });
  });

  it('is accepted in a shard', async () => {
    const { send, values } = await startHarness([shop()], { env: { ...env, ...TOPIC } });
    const config = { monitoring_project: NUMBER };
    await send({
      quota_monitor_shard: 1,
      time: Date.now(),
      config,
      targets: [{ id: 'shop-prod' }],
    });
    expect(values('networks/ratio')).toEqual([0.8]);
  });
});

it.each([
  ['discovery_up', { discovery_root: [ROOT, 'folders/404'] }],
  ['settings_up', { regions: 'global, us-eats1' }],
])('the heartbeat stops when a %s of 0 cannot be written', async (signal, settings) => {
  const { sandbox, send, values, up } = await startHarness([shop()]);
  const refuseSeries = ({ type }) => (type.endsWith(signal) ? 'invalid' : undefined);
  sandbox.inject({ method: WRITE, fault: { refuseSeries } });
  await send({ ...payload, ...settings });
  expect([values(`monitor/${signal}`), values('monitor/projects'), up()]).toEqual([
    [],
    [],
    { 'shop-prod': 1 },
  ]);
});

it('a negative built-in usage is a failure', async () => {
  const builtin = familyQuota({ family: 'C4', location: 'us-east1', usage: -5, limit: 100 });
  const { send, up, values } = await startHarness([shop({ builtin })]);
  await send({ ...payload, services: 'all' });
  expect([up(), values('cpus_per_vm_family/usage')]).toEqual([{ 'shop-prod': 0 }, []]);
});

it('a trigger dated ahead does not hide the failure of the next one', async () => {
  const { sandbox, send, up, clock, series } = await startHarness(projects(2));
  await send(payload, { publishTime: clock.now() + 4 * 60_000 });
  expect(series().filter(({ points }) => points[0].time > clock.now())).toEqual([]);
  clock.advance(60_000);
  sandbox.inject({ method: 'compute.regions.list', target: 'project-1', fault: 'forbidden' });
  await send(payload);
  expect(up()).toEqual({ 'project-0': 1, 'project-1': 0 });
});

it('a default project whose owner cannot be looked up is down, even with the Compute API off', async () => {
  const { sandbox, send, up } = await startHarness([shop()]);
  sandbox.inject({ method: COMPUTE[0], target: 'host-project', fault: 'api-disabled' });
  await send({ discovery_root: ROOT, owner_label: 'teams' });
  expect(up()).toEqual({ 'shop-prod': 1, 'host-project': 0 });
});
