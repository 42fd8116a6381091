import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';

const main = fileURLToPath(new URL('../../functions/sandbox/main.ts', import.meta.url));
const command = (...flags) => ['--import', 'tsx', main, ...flags];

test('runs as a process that prints its host and serves its counts', async () => {
  const child = spawn(
    process.execPath,
    command('--projects=2', '--page-size=5', '--throttle-every=2', '--compute-latency-ms=1'),
  );
  onTestFinished(() => void child.kill());
  const [host] = await once(createInterface(child.stdout), 'line');
  const get = async (path) => (await fetch(`http://${host}${path}`)).json();

  expect((await get('/compute/v1/projects/checkout-prod/regions')).items).toHaveLength(5);
  expect((await get('/compute/v1/projects/shop-web-prod/regions')).error.code).toBe(403);
  expect(await get('/sandbox/counts')).toEqual({
    requests: { 'compute.regions.list': 2 },
    points: 0,
    billedSeries: 0,
    emptyReads: 0,
    throttled: 1,
  });
});

test('names a bad flag in one line', () => {
  const result = spawnSync(process.execPath, command('--projects', 'many'), { encoding: 'utf8' });
  expect(result).toMatchObject({
    status: 2,
    stderr: '--projects takes a whole number, not "many"\n',
  });
});
