import { stripVTControlCharacters } from 'node:util';
import { expect, it } from 'vitest';
import { inSandbox, linesOf } from '../support/cli.js';
import { ROOT } from '../support/harness.js';
import { describeRecorded, sharedJson } from '../support/shared.js';
import {
  computeInfo,
  denied,
  EMAIL,
  inShop,
  MODEL_RATE,
  method,
  pending,
  preference,
  SHOP,
  shop,
} from '../support/shop.js';

const rowsOf = ({ stdout }) =>
  JSON.parse(stdout).map((row) =>
    ['location', 'quota_name', 'dimension', 'requested', 'granted', 'state'].map((key) => row[key]),
  );

it('shows what became of each request, under the names of the report', async () => {
  const { increase, sandbox, cli, clock } = await inShop();
  for (const [args, decision] of [
    ['networks --to 10', 'grant'],
    ['gpus_per_gpu_family:nvidia_h100 --location us-east1 --to 8', 'deny'],
    [`${MODEL_RATE}:gemini-pro/per_minute --location us-east1 --to 600`, 400],
    ['ssd_total_gb --location us-east4 --to 900'],
  ]) {
    clock.advance(1000);
    await increase(`${args} ${EMAIL} -y --wait 0`);
    if (decision) sandbox.decide(SHOP, decision);
  }
  expect(rowsOf(await cli(`requests ${SHOP} --format json`))).toEqual([
    ['us-east4', 'ssd_total_gb', null, 900, 500, 'pending'],
    ['us-east1', MODEL_RATE, 'gemini-pro/per_minute', 600, 400, 'partly-granted'],
    ['us-east1', 'gpus_per_gpu_family', 'NVIDIA_H100', 8, 0, 'denied'],
    ['global', 'networks', null, 10, 10, 'granted'],
  ]);
  const narrowed = await cli(`requests ${SHOP} --regions us-east1 --include gpus --format json`);
  expect([rowsOf(narrowed).length, narrowed.stderr]).toEqual([
    1,
    expect.stringContaining('leave out 3 more'),
  ]);

  const { status, stdout } = await cli(`requests ${SHOP}`, { terminal: true });
  const lines = linesOf(stripVTControlCharacters(stdout));
  expect([status, lines.at(-1)]).toEqual([0, '4 requests, 1 pending, in 1 project.']);
  expect(lines.filter((line) => line.length > 80)).toEqual([]);
});

it.each([
  [preference(30), 'denied'],
  [preference(30, { granted: 26 }), 'partly-granted'],
  [
    preference(30, { granted: 26, stateDetail: 'Quota request partially approved' }),
    'partly-granted',
  ],
  [preference(30, { stateDetail: 'The request could not be granted' }), 'denied'],
  [preference(30, { granted: -1 }), 'granted'],
  [pending(30, { stateDetail: 'Quota request denied' }), 'pending'],
])('reads the state of preference %#', async (one, state) => {
  const { cli } = await inShop({ quotaPreferences: [one] });
  expect(JSON.parse((await cli(`requests ${SHOP} --format json`)).stdout)).toMatchObject([
    { state },
  ]);
});

it('says when a denial may be a partial grant', async () => {
  for (const [one, isInDoubt] of [
    [preference(30), true],
    [preference(30, { granted: 0 }), false],
    [denied(30), false],
  ]) {
    const { cli } = await inShop({ quotaPreferences: [one] });
    const { stderr } = await cli(`requests ${SHOP}`);
    expect(stderr.includes('may have been partly granted')).toBe(isInDoubt);
  }
});

it('lists an organization with one list of names, and says what it could not read', async () => {
  const { cli, sandbox, requests } = await inSandbox([
    shop({ id: 'project-a', quotaPreferences: [pending(-1, { dimensions: {} })] }),
    shop({ id: 'project-b', quotaPreferences: [denied(30)] }),
    shop({ id: 'locked-out' }),
  ]);
  sandbox.inject({ method: method('list'), target: 'locked-out', fault: 'forbidden' });
  const ended = await cli(`requests --discovery-root ${ROOT} --format json`);
  expect(rowsOf(ended)).toEqual([
    ['all', 'cpus', null, null, 24, 'pending'],
    ['europe-west1', 'cpus', null, 30, 24, 'denied'],
  ]);
  expect(ended).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/locked-out.*incomplete/s),
  });
  expect(requests('cloudquotas.quotaInfos.list')).toHaveLength(1);
});

describeRecorded('recorded preferences', () => {
  it('reads a pending, a granted and two denied requests', async () => {
    const recorded = (name) => sharedJson(`recorded/cloudquotas/${name}.json`);
    const granted = recorded('preference-granted-at-once');
    const { cli } = await inShop({
      quotaPreferences: [
        ...recorded('preferences-list-denied').quotaPreferences,
        granted,
        recorded('preference-pending'),
      ],
      quotaInfos: [
        computeInfo('c3_cpus', 'C3-CPUS-per-project-region', 24),
        computeInfo('invalidations', granted.quotaId, 490, { refreshInterval: 'minute' }),
      ],
    });
    expect(rowsOf(await cli(`requests ${SHOP} --format json`))).toEqual([
      ['us-central1', 'c3_cpus', null, 25, 24, 'pending'],
      ['us-central1', 'c3_cpus', null, 25, 24, 'denied'],
      ['us-east1', 'c3_cpus', null, 28, 24, 'denied'],
      ['global', 'compute_invalidations', 'per_minute', 490, 490, 'granted'],
    ]);
  });
});
