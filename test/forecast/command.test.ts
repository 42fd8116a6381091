import { describe, expect, it } from 'vitest';
import { allocationQuota, generateEstate } from '../../functions/sandbox/index.js';
import { inSandbox, linesOf, temporaryFile } from '../support/cli.js';
import { project, quota } from '../support/harness.js';
import { daysAgo, shop, twin } from '../support/history.js';

const LIST = 'monitoring.timeSeries.list';

describe('forecast', () => {
  it('lists what fills in every region and service, and says what it could not forecast', async () => {
    const { cli, requests } = await inSandbox([shop()]);
    const { status, stdout, stderr } = await cli('forecast shop-prod');
    expect(status).toBe(0);
    expect(`\n${stdout}${stderr}`).toMatchInlineSnapshot(`
      "
      DAYS  RANGE     USED  PROJECT    LOCATION  QUOTA
        10   8-12  450/500  shop-prod  us-east1  cpus_per_vm_family C4
        20  17-25  600/800  shop-prod  us-east1  cpus
        30  24-39   70/100  shop-prod  global    iam_quota_service_account_count
      Of 7 quotas forecast in 1 project, 3 fill within 90 days, and 1 fills later.
      Not forecast:
        1 quota: too little history, under 10 days (routes)
        1 quota: no history in Cloud Monitoring (images)
      "
    `);
    expect(requests('monitoring.timeSeries.create')).toEqual([]);
  });

  it('says how fast a sudden leak rose, and when it fills at that pace', async () => {
    const leak = (age) => 500 + 1440 * Math.max(3 - daysAgo(age), 0);
    const global = [quota('SNAPSHOTS', 4820, 10_000)];
    const { cli } = await inSandbox([
      project('vault-prod', { global, builtin: twin('snapshots', 'global', leak) }),
    ]);
    const rise = 'rose by 4320 in the last 3 days, 1440 a day.';
    const oneLine = ({ stdout, stderr }) => (stdout + stderr).replace(/\s+/g, ' ');

    const listed = await cli('forecast vault-prod --format json');
    expect(JSON.parse(listed.stdout)).toMatchObject([{ quota_name: 'snapshots', days: 3.6 }]);
    expect(oneLine(listed)).toContain(`snapshots in vault-prod, global ${rise}`);
    expect(oneLine(await cli('explain vault-prod snapshots'))).toContain(
      `It ${rise} At that pace it is full in about 4 days`,
    );
  });

  it.each([
    ['forecast shop-prod', 'cloudquotas.quotaInfos.list'],
    ['exceeded shop-prod', 'monitoring.timeSeries.list'],
  ])('%s is incomplete when %s is forbidden', async (args, method) => {
    const builtin = allocationQuota({ metric: 'iam.googleapis.com/quota/roles', usage: 5 });
    const { cli, sandbox } = await inSandbox([project('shop-prod', { builtin })]);
    sandbox.inject({ method, fault: 'forbidden' });
    const { status, stderr } = await cli(args);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/incomplete/i)]);
  });

  it("prints JSON within the time asked for, whatever the file's min_ratio", async () => {
    const { cli } = await inSandbox([shop()]);
    const config = temporaryFile('{"min_ratio": 0.95}');
    const rows = async (within) =>
      JSON.parse(
        (await cli(`forecast shop-prod --config ${config} --within ${within} --format json`))
          .stdout,
      );
    expect(await rows('2w')).toEqual([
      {
        project: 'shop-prod',
        location: 'us-east1',
        quota_name: 'cpus_per_vm_family',
        dimension: 'C4',
        usage: 450,
        limit: 500,
        ratio: 0.9,
        days: 10,
        earliest: expect.closeTo(8.6, 0),
        latest: expect.closeTo(12, 0),
      },
    ]);
    expect((await rows('1y')).map(({ days }) => days)).toEqual([10, 20, 30, 200]);
    expect(await rows('1')).toEqual([]);
  });

  it.each(['0d', '3m', 'soon', '11y'])('refuses --within %s', async (within) => {
    const { cli } = await inSandbox([]);
    expect(await cli(`forecast shop-prod --within ${within}`)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('from 1d to 10y'),
    });
  });

  it('exits with 1 when a history cannot be read, and lists the rest', async () => {
    const { cli, sandbox } = await inSandbox([shop(), shop('other-prod')]);
    sandbox.inject({ method: LIST, target: 'other-prod', fault: 'forbidden' });
    const { status, stdout, stderr } = await cli('forecast shop-prod other-prod --no-services');
    expect(status).toBe(1);
    expect(linesOf(stdout).slice(1)).toEqual([
      expect.stringMatching(/^ +20 .* shop-prod .* cpus$/),
    ]);
    expect(stderr).toContain('Grant monitoring.timeSeries.list on other-prod');
    expect(stderr).toContain('Incomplete: what was not read may be filling.');
  });

  it('finds the quotas that fill in the demo organization, within 80 columns', async () => {
    const { cli } = await inSandbox(generateEstate({ projects: 7 }));
    const { stdout } = await cli('forecast checkout-prod ci-runners ledger-prod', {
      terminal: true,
      env: { NO_COLOR: '1' },
    });
    expect(
      `\n${stdout.slice(stdout.indexOf('DAYS'), stdout.indexOf('Of '))}`,
    ).toMatchInlineSnapshot(`
      "
      DAYS  RANGE     USED  PROJECT        LOCATION     QUOTA
         5    4-6  480/500  checkout-prod  us-central1  cpus_per_vm_family C4
        59  44-88   70/100  ledger-prod    global
        ↳ iam_quota_service_account_count
      "
    `);
  });
});

it('has doctor try the history, and report do without it', async () => {
  const { cli, sandbox } = await inSandbox([shop()]);
  sandbox.inject({ method: LIST, fault: 'forbidden' });
  const { status, stdout } = await cli('doctor shop-prod --no-services');
  expect(status).toBe(1);
  expect(stdout).toMatch(/FAIL +Read usage history.*roles\/monitoring.viewer/s);
  expect((await cli('doctor shop-prod --no-services --no-forecast')).status).toBe(0);
  expect((await cli('report shop-prod --no-services')).status).toBe(0);
});

it("gives explain one quota's history and forecast, or the error", async () => {
  const { cli, sandbox } = await inSandbox([shop()]);
  const of = async (name) =>
    JSON.parse((await cli(`explain shop-prod ${name} --format json`)).stdout);

  const disks = await of('disks_total_gb');
  expect(disks.history).toEqual(Array.from({ length: 42 }, (_, day) => 180 + 20 * day));
  expect(disks.forecast.days).toBe(200);
  expect((await of('cpus_per_vm_family:c4')).forecast.days).toBe(10);
  expect((await of('iam_quota_service_account_count')).forecast.days).toBe(30);
  expect(await of('images')).toMatchObject({ history: [], forecast: { state: 'no-history' } });
  sandbox.inject({ method: LIST, fault: 'forbidden' });
  expect((await of('disks_total_gb')).unread[0]).toMatchObject({
    part: 'history',
    cause: 'permission-denied',
  });
});

it('is incomplete when limits cannot be read', async () => {
  const { cli, sandbox } = await inSandbox([
    { ...shop(), builtin: allocationQuota({ metric: 'run.googleapis.com/jobs', usage: 5 }) },
  ]);
  sandbox.inject({ method: 'cloudquotas.quotaInfos.list', fault: 'forbidden' });
  expect(await cli('forecast shop-prod')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Incomplete'),
  });
});
