import { expect, it } from 'vitest';
import { eventually } from '../support/cli.js';
import { describeRecorded, sharedJson } from '../support/shared.js';
import { denied, EMAIL, inShop, method, pending, SHOP } from '../support/shop.js';

const containing = (text) => expect.stringContaining(text);
const WAYS = [
  ['create', []],
  ['patch', [denied(30)]],
];

it.each(WAYS)('does not %s again after a lost reply', async (verb, quotaPreferences) => {
  const { raise, filed, sandbox, requests } = await inShop({ quotaPreferences });
  sandbox.inject({ method: method(verb), fault: 'reply-lost' });
  expect(await raise(30)).toMatchObject({ status: 0, stdout: containing('Filed, and pending') });
  expect([filed(), requests(method(verb)).length]).toEqual([[30], 1]);
});

it.each([
  ['grant', 0, 'Granted: 30'],
  ['deny', 3, 'denied: the limit stays 24'],
])('asks for no more when the lost reply is followed by a %s', async (decision, status, text) => {
  const { raise, filed, sandbox } = await inShop({}, { reviewRequest: () => ({ decision }) });
  sandbox.inject({ method: method('create'), fault: 'reply-lost' });
  expect(await raise('+25%')).toMatchObject({ status, stdout: containing(text) });
  expect(filed()).toEqual([30]);
});

it.each(WAYS)('tries to %s again when nothing was stored', async (verb, quotaPreferences) => {
  const { raise, filed, sandbox } = await inShop({ quotaPreferences });
  for (const fault of ['unavailable', 'throttled', 'hang'])
    sandbox.inject({ method: method(verb), fault, times: 1 });
  expect([(await raise(30)).status, filed()]).toEqual([0, [30]]);
});

it.each([
  ['create', [], 32, 2, []],
  ['create', [], 30, 0, []],
  ['create', [], 28, 0, [30]],
  ['patch', [denied(26)], 32, 2, []],
  ['patch', [denied(26)], 28, 0, [30]],
])(
  "judges again when its %s crosses a colleague's request (%#)",
  async (verb, quotaPreferences, theirs, status, expected) => {
    const { raise, filed, sandbox, estate } = await inShop({ quotaPreferences });
    // The colleague's request arrives between the last read and the write.
    const push = sandbox.requests.push.bind(sandbox.requests);
    sandbox.requests.push = (request) => {
      if (request.method === method(verb))
        estate.quotaPreferences = [pending(theirs, { etag: 'second' })];
      return push(request);
    };
    expect([(await raise(30)).status, filed()]).toEqual([status, expected]);
  },
);

it('gives up on a preference that keeps changing', async () => {
  const { raise, sandbox, requests } = await inShop({ quotaPreferences: [denied(26)] });
  sandbox.inject({ method: method('patch'), fault: { status: 409, body: 'Stale etag' } });
  expect(await raise(30)).toMatchObject({
    status: 1,
    stderr: containing('changed by someone else'),
  });
  expect(requests(method('patch'))).toHaveLength(3);
});

it('says that it cannot tell, when it cannot read back after a lost reply', async () => {
  const { raise, sandbox } = await inShop();
  sandbox.inject({ method: method('create'), fault: 'reply-lost' });
  sandbox.inject({ method: method('list'), fault: 'unavailable', skip: 2 });
  const { status, stdout, stderr } = await raise(30);
  expect([status, stderr]).toEqual([1, containing('Cannot tell whether the request was filed')]);
  expect(stdout + stderr).not.toContain('Nothing was filed');
});

it('says that it cannot tell, when it is interrupted during the write', async () => {
  const { start, sandbox, clock, requests } = await inShop();
  clock.skipsWaits = false;
  sandbox.inject({ method: method('create'), fault: 'hang' });
  const command = start(`increase ${SHOP} networks --to 9 ${EMAIL} -y`);
  await eventually(() => expect(requests(method('create'))).toHaveLength(1));
  command.interrupt();
  expect(await command.ended).toMatchObject({
    status: 1,
    stderr: containing('Cannot tell whether'),
  });
});

it('still reports the request when the wait for an answer fails', async () => {
  const { raise, sandbox } = await inShop();
  sandbox.inject({ method: method('get'), fault: 'unavailable' });
  expect(await raise(30, '')).toMatchObject({
    status: 0,
    stdout: containing('Filed, and pending'),
  });
});

it('names the role that a viewer lacks', async () => {
  const { raise, sandbox, filed } = await inShop();
  sandbox.inject({ method: method('validate'), fault: 'forbidden' });
  expect(await raise(30)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(
      /Nothing was filed.*cloudquotas.quotas.update.*roles\/cloudquotas.admin/,
    ),
  });
  expect(filed()).toEqual([]);
});

describeRecorded("Google's recorded refusals", () => {
  it.each([
    ['400-fixed', 'rejected. Could not change quota value'],
    ['400-unsafe-decrease', 'rejected. The quota override for'],
    ['404-unknown-quota-id', "not found. Limit 'aiplatform"],
  ])('passes on the words of %s, and does not try again', async (name, text) => {
    const { raise, sandbox, requests } = await inShop();
    const body = sharedJson(`recorded/cloudquotas/preference-${name}.json`);
    sandbox.inject({ method: method('create'), fault: { status: body.error.code, body } });
    expect(await raise(30)).toMatchObject({ status: 1, stderr: containing(text) });
    expect(requests(method('create'))).toHaveLength(1);
  });
});
