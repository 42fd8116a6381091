import { describe, expect, test } from 'vitest';
import { FAKE_SSH_KEY, generateEstate } from '../../functions/sandbox/index.js';
import { errorOf, NOW, start } from './clients.js';

const CPUS = { metric: 'CPUS', usage: 18, limit: 24 };
const NETWORKS = { metric: 'NETWORKS', usage: 2, limit: 5 };
const estate = () => ({
  projects: [
    {
      id: 'example-a',
      number: '42',
      global: [NETWORKS],
      regions: { 'asia-east1': [CPUS], 'europe-west1': null, 'us-east1': [CPUS] },
    },
    { id: 'going-away', state: 'DELETE_REQUESTED' },
  ],
});

describe("through Google's clients", () => {
  test.each(['example-a', '42'])('project %s has its quotas and its metadata', async (project) => {
    const { compute } = await start({ estate: estate() });
    const [reply] = await compute.get({ project });
    expect(reply).toMatchObject({ name: 'example-a', quotas: [NETWORKS] });
    expect(reply.commonInstanceMetadata.items[0].value).toBe(FAKE_SSH_KEY);
  });

  test('regions come in pages, and a null one has a warning for quotas', async () => {
    const { regions, sandbox } = await start({ estate: estate() });
    const [all] = await regions.list({ project: 'example-a', maxResults: 2 });
    expect(all.map((region) => region.quotas.length)).toEqual([1, 0, 1]);
    expect(all[1].quotaStatusWarning.code).toBe('QUOTA_INFO_UNAVAILABLE');
    expect(sandbox.counts().requests).toEqual({ 'compute.regions.list': 2 });
  });

  test('one region can be fetched, if it exists', async () => {
    const { regions, get } = await start({ estate: estate() });
    const [region] = await regions.get({ project: 'example-a', region: 'us-east1' });
    expect(region).toMatchObject({ name: 'us-east1', quotas: [CPUS] });
    expect((await get('example-a/regions/mars-north1')).status).toBe(404);
  });

  test.each(['no-such-project', 'going-away'])('%s is not found', async (project) => {
    const { compute } = await start({ estate: estate() });
    const error = await errorOf(compute.get({ project }));
    expect(error.message).toContain(`The resource 'projects/${project}' was not found`);
  });
});

describe('the fields mask', () => {
  test.each([
    ['example-a?fields=quotas', { quotas: [NETWORKS] }],
    ['example-a?fields=name,quotas/usage', { name: 'example-a', quotas: [{ usage: 2 }] }],
    ['example-a?fields=quotas(usage),quotas(limit)', { quotas: [{ usage: 2, limit: 5 }] }],
    ['example-a?fields=quotas/*', { quotas: [NETWORKS] }],
    ['example-a/regions?maxResults=1&fields=items(name)', { items: [{ name: 'asia-east1' }] }],
    ['example-a/regions?maxResults=1&fields=nextPageToken', { nextPageToken: expect.any(String) }],
  ])('%s', async (path, expected) => {
    const { get } = await start({ estate: estate() });
    expect(await (await get(path)).json()).toEqual(expected);
  });

  test.each(['items(name', 'items,', 'items)'])('%s is refused', async (fields) => {
    const { get } = await start({ estate: estate() });
    expect((await get(`example-a/regions?fields=${fields}`)).status).toBe(400);
  });
});

test('replies are indented unless prettyPrint is off', async () => {
  const { get } = await start({ estate: estate() });
  expect(await (await get('example-a?fields=name')).text()).toBe('{\n  "name": "example-a"\n}');
  const compact = await get('example-a?fields=name&prettyPrint=false');
  expect(await compact.text()).toBe('{"name":"example-a"}');
});

test('a change to the estate shows in the next reply', async () => {
  const { regions, sandbox } = await start({ estate: estate() });
  await regions.list({ project: 'example-a' });
  sandbox.estate.projects[0].regions['asia-east1'] = [{ ...CPUS, usage: 23 }];
  const [all] = await regions.list({ project: 'example-a' });
  expect(all[0].quotas[0].usage).toBe(23);

  sandbox.estate = { projects: [] };
  await expect(regions.list({ project: 'example-a' })).rejects.toThrow('was not found');
});

test('projects that share a cached reply each get their own id in it', async () => {
  const { regions } = generateEstate({ projects: 1 }).projects[0];
  const projects = ['first', 'second'].map((id) => ({ id, regions }));
  const { get } = await start({ estate: { projects } });
  const first = await (await get('first/regions')).text();
  const second = await (await get('second/regions')).text();
  expect(JSON.parse(second).id).toBe('projects/second/regions');
  expect(second).toBe(first.replaceAll('projects/first', 'projects/second'));
});

test('the log tells that a token came, and does not keep it', async () => {
  const { get, sandbox } = await start();
  await get('example-a?fields=quotas', { headers: { authorization: 'Bearer made-up' } });
  await get('example-a/regions');
  expect(sandbox.requests).toEqual([
    {
      method: 'compute.projects.get',
      target: 'example-a',
      fields: 'quotas',
      time: NOW,
      authorized: true,
    },
    { method: 'compute.regions.list', target: 'example-a', time: NOW, authorized: false },
  ]);
});
