import { status } from '@grpc/grpc-js';
import { expect, test } from 'vitest';
import { describeRecorded, sharedJson } from '../support/shared.js';
import { detailsOf, errorOf, gauge, NOW, ONCE, start } from './clients.js';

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

describeRecorded('a rate limit refuses as recorded', () => {
  test.each([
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
