import { expect, it } from 'vitest';
import { project, projects, ROOT, startHarness } from '../support/harness.js';

const estate = () => ({
  folders: [
    { name: 'folders/10', parent: ROOT },
    { name: 'folders/11', parent: 'folders/10' },
    { name: 'folders/20', parent: ROOT },
  ],
  projects: [
    project('sys-admin-prod', { labels: { env: 'prod' } }),
    project('shop-prod', { parent: 'folders/11', labels: { env: 'prod', team: 'web' } }),
    project('shop-dev', { parent: 'folders/11', labels: { env: 'dev', team: 'web' } }),
    project('data-prod', { parent: 'folders/20', labels: { env: 'prod', team: 'data' } }),
    project(`sys-${'7'.repeat(26)}`, { parent: 'folders/20' }),
    project('old-project', { state: 'DELETE_REQUESTED' }),
    project('host-project', { parent: 'organizations/2', labels: { team: 'ops' } }),
  ],
});

it.each([
  [{ discovery_root: ROOT }, 'data-prod host-project shop-dev shop-prod sys-admin-prod'],
  [{ discovery_root: 'folders/10', projects: [] }, 'shop-dev shop-prod'],
  [
    { discovery_root: 'folders/10', projects: 'shop-dev, data-prod' },
    'data-prod shop-dev shop-prod',
  ],
  [
    { discovery_root: 'folders/11, folders/10, folders/20', projects: [] },
    'data-prod shop-dev shop-prod',
  ],
  [{ discovery_root: ROOT, exclude_projects: '*-prod, host-*' }, 'shop-dev'],
  [{ discovery_root: ROOT, project_labels: { env: 'prod', team: 'web' } }, 'shop-prod'],
  [
    { discovery_root: ROOT, project_labels: { team: 'data' }, projects: 'shop-dev' },
    'data-prod shop-dev',
  ],
  [
    { discovery_root: ROOT, project_labels: { team: ['w*', 'data'], env: 'prod' } },
    'data-prod shop-prod',
  ],
  [{ discovery_root: ROOT, project_labels: { team: 'data, ops' } }, 'data-prod host-project'],
  [
    { discovery_root: ROOT, exclude_project_labels: { env: 'dev', team: ['d*', 'ops'] } },
    'shop-prod sys-admin-prod',
  ],
  [
    { discovery_root: ROOT, exclude_folders: 'folders/10', projects: 'shop-dev' },
    'data-prod shop-dev sys-admin-prod',
  ],
  [{ projects: 'shop-dev, shop-prod', exclude_projects: '*-dev' }, 'shop-prod'],
])('%j reads each of its projects once', async (payload, expected) => {
  const harness = await startHarness(estate(), { pageSize: 1 });
  const { severity } = await harness.send(payload);
  const ids = expected.split(' ');
  expect(
    harness
      .requests('compute.projects.get')
      .map(({ target }) => target)
      .sort(),
  ).toEqual(ids);
  expect(harness.up()).toEqual(Object.fromEntries(ids.map((id) => [id, 1])));
  expect([severity, harness.values('monitor/projects')]).toEqual(['INFO', [ids.length]]);
});

const NETWORKS = { regions: 'global', owner_label: 'team' };

it('labels utilization with the owner, of named and default projects too', async () => {
  const harness = await startHarness(estate());
  await harness.send({ ...NETWORKS, discovery_root: ROOT, exclude_projects: 'shop-*' });
  await harness.send({ ...NETWORKS, projects: 'shop-dev' });
  expect(harness.valuesBy('project', 'utilization', { owner: undefined })).toEqual({
    'sys-admin-prod': 0.8,
  });
  const owned = harness.series().filter(({ labels }) => labels.owner);
  expect(owned.map(({ labels }) => `${labels.project} ${labels.owner}`).sort()).toEqual([
    'data-prod data',
    'host-project ops',
    'shop-dev web',
  ]);
});

it('reads a project whose labels are hidden, and says so', async () => {
  const harness = await startHarness(estate());
  harness.sandbox.inject({ method: 'resourcemanager.projects.get', fault: 'forbidden' });
  const { logs, severity } = await harness.send({ ...NETWORKS, projects: 'shop-dev' });
  expect(logs[0].message).toContain('Cannot read the labels of shop-dev: permission denied');
  expect([severity, harness.values('utilization')]).toEqual(['WARNING', [0.8]]);
});

it.each(['resourcemanager.projects.list', 'resourcemanager.folders.list'])(
  'marks every root above a folder where %s fails, and reads the rest',
  async (method) => {
    const harness = await startHarness(estate());
    harness.sandbox.inject({ method, target: 'folders/11', fault: 'forbidden' });
    const { succeeded, logs, severity } = await harness.send({
      discovery_root: [ROOT, 'folders/10', 'folders/20'],
    });
    expect(harness.valuesBy('root', 'monitor/discovery_up')).toEqual({
      [ROOT]: 0,
      'folders/10': 0,
      'folders/20': 1,
    });
    expect(harness.up()).toMatchObject({ 'data-prod': 1, 'sys-admin-prod': 1 });
    expect(logs[0].message).toBe(
      `Cannot list folders/11: permission denied. Grant ${method} on folders/11, for example with roles/browser.`,
    );
    expect([succeeded, severity]).toEqual([true, 'ERROR']);
  },
);

it('never takes an unreadable root for an empty one', async () => {
  const harness = await startHarness(estate());
  const { succeeded, severity } = await harness.send({
    discovery_root: 'folders/99',
    projects: [],
  });
  expect([succeeded, severity, harness.values('monitor/discovery_up')]).toEqual([
    true,
    'ERROR',
    [0],
  ]);
});

it('lists nothing at or below an excluded folder', async () => {
  const harness = await startHarness(estate());
  await harness.send({ discovery_root: ROOT, exclude_folders: 'folders/10' });
  const listed = harness.sandbox.requests.filter(({ method }) =>
    /^resourcemanager.*list/.test(method),
  );
  expect([...new Set(listed.map(({ target }) => target))].sort()).toEqual(['folders/20', ROOT]);
});

it('reads and stores the first page while the second never comes', async () => {
  const harness = await startHarness(projects(4), {
    pageSize: 2,
    env: { QUOTA_MONITOR_TIMEOUT_SECONDS: '100' },
  });
  harness.sandbox.inject({ method: 'resourcemanager.projects.list', skip: 1, fault: 'hang' });
  await harness.send({ discovery_root: ROOT, projects: [] });
  expect(harness.up()).toEqual({ 'project-0': 1, 'project-1': 1 });
  expect(harness.values('monitor/discovery_up')).toEqual([0]);
});

it("stays inside Resource Manager's ten calls a second", async () => {
  const folders = Array.from({ length: 11 }, (_, index) => ({
    name: `folders/${index}`,
    parent: ROOT,
  }));
  const harness = await startHarness({ folders, projects: [] });
  await harness.send({ discovery_root: ROOT, projects: [] });
  const times = harness.sandbox.requests
    .filter(({ method }) => method.startsWith('resourcemanager'))
    .map(({ time }) => time);
  expect(times).toHaveLength(24);
  // A lower bound, which a slow machine cannot break.
  expect(
    Math.min(...times.slice(10).map((time, index) => time - times[index])),
  ).toBeGreaterThanOrEqual(999);
});
