// With min_ratio and the forecast, a run reads the daily peaks, and a usage only where it matters.

import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  allocationQuota,
  familyQuota,
  generateEstate,
  ORGANIZATION,
  quotaInfo,
} from '../../functions/sandbox/index.js';
import { project, startHarness } from '../support/harness.js';
import { DAY, daysAgo } from '../support/history.js';
import { run } from './builtin-support.js';

const HOUR = 3600;
const LIST = 'monitoring.timeSeries.list';
const HALF = { projects: 'shop-prod', min_ratio: 0.5 };
const ROLES = 'iam.googleapis.com/quota/roles';
const hourly = { ageSeconds: 600, everySeconds: HOUR };
const c4 = (usage, limit = 100) =>
  familyQuota({ family: 'C4', location: 'us-east1', usage, limit, ...hourly });
const roles = (usage, limit = 100) =>
  allocationQuota({ metric: ROLES, usage, limits: { Roles: limit }, ...hourly });
const fell = (from, to) => (age) => (age > 3 * HOUR ? from : to);

it.each([c4, roles])('writes the usage now, and never the peak (%#)', async (build) => {
  const usagesOf = async (usage) =>
    (await run([build(usage)], HALF)).added.map((line) => line.split(' ').at(-1));
  expect(await usagesOf(fell(97, 60))).toEqual(['60/100']);
  expect(await usagesOf(fell(97, 10))).toEqual([]);
});

it('reads the usage of a quota that is full only by its limit in Cloud Quotas, or has none', async () => {
  const unknown = allocationQuota({ metric: `${ROLES}-2`, usage: fell(9, 3), ...hourly });
  const quotaInfos = [quotaInfo({ metric: ROLES, quotaId: 'Tight', value: 20 })];
  const { added } = await run([roles(fell(19, 15), 1000), unknown], HALF, { quotaInfos });
  expect(added).toEqual(['iam_quota_roles global 15/20', 'iam_quota_roles_2 global 3/unknown']);
});

it.each([c4, roles])('closes an alert with the usage now, and bills that (%#)', async (build) => {
  const shop = (builtin) => ({ projects: [project('shop-prod', { builtin })] });
  const { sandbox, clock, send, series } = await startHarness(shop(build(97)));
  const payload = { ...HALF, exceeded: false, exclude: 'networks, cpus:' };
  await send(payload);
  clock.advance(HOUR * 1000);
  sandbox.estate = shop(build(fell(97, 20), 1000));
  const withoutClosing = (await send({ ...payload, dry_run: true })).summary.series_billed;
  const { summary } = await send(payload);
  expect(series('utilization')[0].points.map(({ value }) => value)).toEqual([0.97, 0.02]);
  // The stored utilization and forecast, and the one usage.
  expect(summary.series_billed - withoutClosing).toBe(3);
});

it('writes no peak in place of a usage that cannot be read, and takes the project down', async () => {
  const only = { ...HALF, services: 'iam.googleapis.com', rates: false, exceeded: false };
  // The peaks and the limit arrive.
  const faults = [{ method: LIST, target: 'shop-prod', skip: 2, fault: 'forbidden' }];
  const { added, up, requests } = await run([roles(fell(97, 60))], only, { faults });
  expect(requests(LIST)[1].filter).toContain('/quota/limit');
  expect([added, up()]).toEqual([[], { 'shop-prod': 0 }]);
});

it('writes the usage when the peaks cannot be read', async () => {
  const only = { ...HALF, services: 'iam.googleapis.com', rates: false, exceeded: false };
  const faults = [{ method: LIST, target: 'shop-prod', times: 1, fault: 'forbidden' }];
  expect((await run([roles(60)], only, { faults })).added).toEqual([
    'iam_quota_roles global 60/100',
  ]);
});

it.each([
  ['compute.regions.list', { retryAfterSeconds: 75 }],
  ['compute.regions.list', 'hang'],
  ['cloudquotas.quotaInfos.list', 'hang'],
])(
  'writes what is full by Monitoring alone when %s takes all the time: %j',
  async (method, fault) => {
    const env = { QUOTA_MONITOR_TIMEOUT_SECONDS: fault === 'hang' ? '30' : '540' };
    const { added } = await run([c4(100), roles(97)], HALF, { env, faults: [{ method, fault }] });
    expect(added).toEqual([
      'cpus_per_vm_family us-east1 C4 100/100',
      'iam_quota_roles global 97/100',
    ]);
  },
);

it.each(['all', 'iam.googleapis.com'])(
  'forecasts no leak that was cleaned up today, with services %s',
  async (services) => {
    const leaking = (age) => Math.max(460 - 150 * daysAgo(age), 10);
    const daysOf = async (usage) =>
      (await run([roles(usage, 1000)], { ...HALF, services })).values('days_until_full');
    expect(await daysOf(leaking)).toEqual([3.6]);
    expect(await daysOf((age) => (age < 3 * HOUR ? 10 : leaking(age)))).toEqual([]);
  },
);

it('closes an alert with the fullest of the usages that a quota has for its limits', async () => {
  const limitedBy = (limitName, series) =>
    series.map((one) => ({ ...one, labels: { ...one.labels, limit_name: limitName } }));
  const shop = (first) => ({
    projects: [
      project('shop-prod', { builtin: [...limitedBy('A', first), ...limitedBy('B', c4(40))] }),
    ],
  });
  const { sandbox, clock, send, values } = await startHarness(shop(c4(97)));
  await send(HALF);
  clock.advance(HOUR * 1000);
  sandbox.estate = shop(c4(fell(97, 2), 200));
  await send(HALF);
  expect(values('utilization', { dimension: 'C4' })).toEqual([0.4]);
});

it('writes a quota that the Compute API usually reports, in a project where it does not', async () => {
  const metric = 'compute.googleapis.com/n2_cpus';
  const builtin = allocationQuota({ metric, location: 'us-east1', usage: fell(99, 90), ...hourly });
  const quotaInfos = [quotaInfo({ metric, quotaId: 'N2', dimensions: ['region'], value: 100 })];
  expect((await run([builtin], HALF, { quotaInfos })).added).toEqual([
    'compute_n2_cpus us-east1 90/100',
  ]);
});

it('writes what a run without min_ratio writes above it, and the same forecasts', async () => {
  const level = fc
    .record({
      today: fc.nat(110),
      perDay: fc.constantFrom(0, 0, 0.3, 1, 2, -1),
      atNight: fc.constantFrom(0, 0, 15, 60),
      dropped: fc.constantFrom(0, 0, 5, 200),
      silentDays: fc.constantFrom(0, 0, 0, 2, 9),
    })
    .map(({ today, perDay, atNight, dropped, silentDays }) => (age) => {
      if (age < silentDays * DAY) return undefined;
      const peak = age % DAY > 8 * HOUR && age % DAY < 14 * HOUR ? atNight : 0;
      const usage = today - perDay * daysAgo(age) + peak - (age < 2 * HOUR ? dropped : 0);
      return Math.max(Math.round(usage), 0);
    });
  const builtin = fc.sample(level, { seed: 28, numRuns: 120 }).flatMap((usage, n) => {
    const common = { usage, ageSeconds: 600, everySeconds: 3 * HOUR };
    return n % 2 === 0
      ? familyQuota({ family: `F${n}`, location: 'us-east1', limit: 200, ...common })
      : allocationQuota({ metric: `${ROLES}-${n}`, limits: { [`L${n}`]: 200 }, ...common });
  });
  const [all, half] = [await run([builtin], { min_ratio: 0 }), await run([builtin], HALF)];
  const points = ({ series }, type, least = 0) =>
    series(type)
      .filter(({ points }) => points[0].value >= least)
      .map(({ labels, points }) => `${Object.values(labels)} ${points[0].value}`)
      .sort();

  expect(points(half, 'utilization')).toEqual(points(all, 'utilization', 0.5));
  expect(points(half, 'days_until_full')).toEqual(points(all, 'days_until_full'));
  expect(points(half, 'utilization').length).toBeGreaterThan(3);
  expect(points(half, 'days_until_full').length).toBeGreaterThan(20);
});

it('takes at most 24 reads and 130 billed series for an ordinary project', async () => {
  const estate = generateEstate({ projects: 36 });
  const ordinary = estate.projects.slice(12, 36);
  const { send, sandbox } = await startHarness({ ...estate, projects: ordinary });
  const payload = { discovery_root: ORGANIZATION, projects: [], min_ratio: 0.5, dry_run: true };
  const { summary } = await send(payload);
  expect([summary.projects.up, summary.unknown_limits]).toEqual([24, 0]);
  expect(summary.api_calls[LIST] / 24).toBeLessThanOrEqual(24);
  expect(summary.series_billed).toBe(sandbox.counts().billedSeries);
  expect(summary.series_billed / 24).toBeLessThanOrEqual(130);
});
