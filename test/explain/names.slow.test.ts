// Which quota `explain` shows for a selector.

import { expect, it } from 'vitest';
import { quotaExceeded } from '../../functions/sandbox/index.js';
import { linesOf, temporaryFile } from '../support/cli.js';
import { EMAIL, H100, inGrowingShop, MODEL_RATE, SHOP } from '../support/shop.js';

const containing = (text) => expect.stringContaining(text);

it.each([
  ['cpus', { location: 'europe-west1', others: [{ location: 'us-east1', usage: 2 }] }],
  ['CPUS-per-project-region --location us-east1', { quota_name: 'cpus', usage: 2, limit: 8 }],
  ['net* --exclude networks --min-ratio 0.99', { usage: 4, ratio: 0.8, room: null }],
  [
    `${H100} --location us-east1`,
    { usage: 0, limit: 0, room: [{ location: 'us-east4', free: 8 }] },
  ],
  [`${MODEL_RATE}:gemini-pro/per_minute`, { usage: 270, limit: 300, kind: 'rate', forecast: null }],
  [
    'iam_quota_service_account_count',
    { usage: 70, increase: { quota_id: 'ServiceAccountsPerProject' } },
  ],
  ['routes', { increase: { possible: false, reason: containing('fixed') }, next: null }],
  ['e2_cpus', { usage: 1, increase: null, next: null }],
  // Google writes no zonal usage, which is not a usage of 0.
  ['cpus --location us-east1-b', { usage: null, unlimited: true, increase: { possible: false } }],
])('explains %s', async (args, expected) => {
  const { json } = await inGrowingShop();
  expect(await json(args)).toMatchObject({ status: 0, ...expected });
});

it('counts a region that was granted a family and never used it as room', async () => {
  const { json, increase, sandbox } = await inGrowingShop();
  await increase(`${H100} --location us-east1 --to 128 ${EMAIL} -y --wait 0`);
  sandbox.decide(SHOP, 'grant');
  expect((await json('gpus_per_gpu_family')).room).toEqual([{ location: 'us-east1', free: 128 }]);
});

it('explains a quota of which only refusals are known', async () => {
  const refused = {
    metric: 'pubsub.googleapis.com/publish',
    limitName: 'PublishPerMinute',
    minutesAgo: [30],
  };
  const { json } = await inGrowingShop({ builtin: quotaExceeded(refused) });
  expect(await json('pubsub_publish:per_minute')).toMatchObject({
    usage: null,
    refusals: { minutes: 1 },
  });
});

it('lists the names that a glob matches, and the nearest to a wrong one', async () => {
  const { explain, cli } = await inGrowingShop();
  const listed = await explain('*pus*');
  expect([listed.status, linesOf(listed.stdout)]).toEqual([0, ['cpus', 'e2_cpus', H100]]);

  for (const [args, text] of [
    ['netwrks', 'The nearest: networks.'],
    ['*h100*', `The nearest: ${H100}`],
    ['e3_cpus', 'The nearest: e2_cpus'],
    ['gpus_per_gpu_family:nvidia_h10', `The nearest: ${H100}`],
    ['ssd_total_gb', 'ssd_total_gb in europe-west1, us-east1, us-east4'],
  ]) {
    expect(await explain(args), args).toMatchObject({
      status: 2,
      stdout: '',
      stderr: containing(text),
    });
  }
  expect(await cli('explain no-such-project cpus')).toMatchObject({
    status: 1,
    stderr: containing('Cannot read the quotas of no-such-project'),
  });
});

it("is not narrowed by the function's configuration", async () => {
  const { json } = await inGrowingShop();
  const file = temporaryFile('{"regions": "global", "services": "iam.googleapis.com"}');
  for (const flags of [`--config ${file}`, '--no-services'])
    expect(await json(`${H100} ${flags}`)).toMatchObject({ usage: 56, refusals: { minutes: 3 } });
});
