import { expect, it } from 'vitest';
import { allocationQuota } from '../../functions/sandbox/index.js';
import { project, startHarness } from '../support/harness.js';

it('reads a project with 130,000 built-in quotas', async () => {
  const builtin = Array.from({ length: 130_000 }, (_, n) =>
    allocationQuota({
      metric: `run.googleapis.com/jobs_${n}`,
      usage: n === 7 ? 9 : 1,
      limits: { L: 10 },
    }),
  ).flat();
  const { send, up, values } = await startHarness([project('shop-prod', { builtin })]);
  const { summary } = await send({
    projects: 'shop-prod',
    services: 'run.googleapis.com',
    min_ratio: 0.9,
    forecast: false,
  });
  expect([up(), values('run_jobs_7/ratio'), summary.series_read]).toEqual([
    { 'shop-prod': 1 },
    [0.9],
    260_000,
  ]);
});
