import { expect, it, onTestFinished } from 'vitest';
import { startSandbox } from '../../functions/sandbox/index.js';
import { allUp, estate, payload } from '../support/big-estate.js';
import { startFunction } from '../support/function-process.js';
import { TOPIC as env, storedIn } from '../support/harness.js';
import { summaryIn } from '../support/trigger.js';

it("spreads a large run over two function processes, at the trigger's time and trace", async () => {
  const sandbox = await startSandbox({
    estate: { projects: estate(1100) },
    identicalResend: 'refuse',
  });
  const instances = await Promise.all(
    [0, 1].map(() => startFunction({ emulatorHost: sandbox.host, env })),
  );
  onTestFinished(async () => {
    await Promise.all(instances.map(({ stop }) => stop()));
    await sandbox.close();
  });
  const stored = storedIn(sandbox);
  const publishTime = Date.now() - 60_000;
  const traceId = 'c'.repeat(32);

  const first = await instances[0].send(payload, {
    publishTime,
    traceparent: `00-${traceId}-00f067aa0ba902b7-01`,
  });
  expect(summaryIn(first.logs).summary).toMatchObject({
    shards: 2,
    projects: { total: 1100, in_shards: 600 },
  });
  expect(stored.values('monitor/project_up')).toHaveLength(500);

  // Each instance gets every shard, so each is delivered twice.
  await Promise.all(
    instances.map(async (instance) => {
      for (const { data } of sandbox.published) {
        const { status, logs } = await instance.send(data);
        expect([status, logs]).toMatchObject([
          204,
          [
            {
              severity: 'INFO',
              summary: { is_shard: true },
              'logging.googleapis.com/trace': `projects/host-project/traces/${traceId}`,
            },
          ],
        ]);
      }
    }),
  );

  expect(sandbox.published).toHaveLength(2);
  expect(stored.values('monitor/project_up', { schedule: 'big' })).toEqual(allUp(1100));
  expect(stored.values('utilization', { owner: 'web' })).toHaveLength(1100);
  expect(stored.values('monitor/projects')).toEqual([1100]);
  expect(
    new Set(stored.series().map(({ points }) => points.map(({ time }) => time).join())),
  ).toEqual(new Set([`${publishTime}`]));
});
