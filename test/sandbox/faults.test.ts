import { status } from '@grpc/grpc-js';
import { describe, expect, test, vi } from 'vitest';
import { detailsOf, errorOf, GAUGE, gauge, ONCE, start } from './clients.js';

const GET = 'compute.projects.get';
const WRITE = 'monitoring.timeSeries.create';

describe('over REST', () => {
  async function getWith(fault) {
    const { get, sandbox } = await start();
    sandbox.inject({ method: GET, fault });
    return get('example-a');
  }

  test.each([
    ['throttled', 403, 'rateLimitExceeded'],
    ['api-disabled', 403, 'accessNotConfigured'],
    ['billing-disabled', 403, 'BILLING_DISABLED'],
    ['vpc-sc', 403, 'SECURITY_POLICY_VIOLATED'],
    ['forbidden', 403, 'forbidden'],
    ['not-found', 404, 'notFound'],
    ['internal', 500, 'internalError'],
    ['unavailable', 503, 'backendError'],
  ])('%s is %i %s', async (fault, code, reason) => {
    const reply = await getWith(fault);
    const { error } = await reply.json();
    expect([reply.status, error.code]).toEqual([code, code]);
    expect(error.errors ?? error.details).toContainEqual(expect.objectContaining({ reason }));
  });

  test('throttling can say when to come back', async () => {
    expect((await getWith({ retryAfterSeconds: 7 })).headers.get('retry-after')).toBe('7');
  });

  test.each(['api-disabled', 'throttled', 'scheduled-for-deletion'])(
    '%s is a 403 that names the project by its number',
    async (fault) => {
      const { get, sandbox } = await start({
        estate: { projects: [{ id: 'shop', number: '4711' }] },
      });
      sandbox.inject({ method: GET, fault });
      const reply = await get('shop');
      const body = await reply.text();
      expect(reply.status).toBe(403);
      expect(JSON.parse(body).error.message).toContain('4711');
      expect(body).not.toContain('shop');
    },
  );

  test('scheduled-for-deletion says so only in its message', async () => {
    const { error } = await (await getWith('scheduled-for-deletion')).json();
    expect(error.message).toContain('has been scheduled for deletion');
    expect(Object.keys(error)).toEqual(['code', 'message', 'status']);
  });

  test('html-502 is a web page', async () => {
    const reply = await getWith('html-502');
    expect(reply.status).toBe(502);
    expect(await reply.text()).toMatch(/^<!DOCTYPE html>/);
  });

  test('reset breaks the connection before the reply, truncated during it', async () => {
    await expect(getWith('reset')).rejects.toMatchObject({ cause: { code: 'ECONNRESET' } });
    const reply = await getWith('truncated');
    expect(reply.status).toBe(200);
    await expect(reply.text()).rejects.toThrow('terminated');
  });
});

describe('over gRPC', () => {
  async function getWith(fault) {
    const { projects, sandbox } = await start();
    sandbox.inject({ method: 'resourcemanager.projects.get', fault });
    return errorOf(projects.getProject({ name: 'projects/example-a' }, ONCE));
  }

  test.each([
    ['throttled', 'RESOURCE_EXHAUSTED', 'RATE_LIMIT_EXCEEDED'],
    ['api-disabled', 'PERMISSION_DENIED', 'SERVICE_DISABLED'],
    ['billing-disabled', 'PERMISSION_DENIED', 'BILLING_DISABLED'],
    ['vpc-sc', 'PERMISSION_DENIED', 'SECURITY_POLICY_VIOLATED'],
    ['forbidden', 'PERMISSION_DENIED', undefined],
    ['not-found', 'NOT_FOUND', undefined],
    ['internal', 'INTERNAL', undefined],
    ['truncated', 'INTERNAL', undefined],
    ['unavailable', 'UNAVAILABLE', undefined],
    ['html-502', 'UNAVAILABLE', undefined],
    ['reset', 'UNAVAILABLE', undefined],
  ])('%s is %s', async (fault, code, reason) => {
    const error = await getWith(fault);
    expect([status[error.code], error.reason]).toEqual([code, reason]);
  });

  test('throttling can say when to come back', async () => {
    const [, { retryDelay }] = detailsOf(await getWith({ retryAfterSeconds: 1.5 }));
    expect([Number(retryDelay.seconds), retryDelay.nanos]).toEqual([1, 500_000_000]);
  });
});

test('a fault applies only to its method and target, after `skip` calls, `times` times', async () => {
  const projects = [{ id: 'example-a' }, { id: 'example-b' }];
  const { get, sandbox } = await start({ estate: { projects } });
  sandbox.inject({ method: GET, target: 'example-a', skip: 1, times: 2, fault: 'internal' });
  const codes = [];
  for (const path of ['a', 'b', 'a/regions', 'a', 'a', 'a']) {
    codes.push((await get(`example-${path}`)).status);
  }
  expect(codes).toEqual([200, 200, 200, 500, 500, 200]);
});

test('a fault lasts until it is cleared', async () => {
  const { get, sandbox } = await start();
  sandbox.inject({ method: GET, fault: 'internal' });
  expect([(await get('example-a')).ok, (await get('example-a')).ok]).toEqual([false, false]);
  sandbox.clearFaults();
  expect((await get('example-a')).ok).toBe(true);
});

test('closing ends calls that hang or wait', async () => {
  const { get, write, sandbox } = await start({ writeLatencyMs: 3_600_000 });
  sandbox.inject({ method: GET, fault: 'hang' });
  const calls = Promise.allSettled([get('example-a'), write([gauge('a')])]);
  await vi.waitUntil(() => sandbox.requests.length === 2, { timeout: 60_000 });
  await sandbox.close();
  expect(await calls).toMatchObject([{ status: 'rejected' }, { status: 'rejected' }]);
});

describe('on a write', () => {
  test('reply-lost stores the points and then fails', async () => {
    const { write, sandbox } = await start();
    sandbox.inject({ method: WRITE, fault: 'reply-lost' });
    await expect(write([gauge('a')])).rejects.toMatchObject({ code: status.UNAVAILABLE });
    expect(sandbox.series()).toHaveLength(1);
  });

  test('descriptor-race aborts the first write of a type, and no later one', async () => {
    const { write, sandbox } = await start();
    await write([gauge('a')]);
    sandbox.inject({ method: WRITE, fault: 'descriptor-race' });
    const fresh = ['a', 'b'].map((k) => gauge(k, { type: `${GAUGE}2` }));
    const error = await errorOf(write([gauge('b'), ...fresh]));
    expect(error.code).toBe(status.ABORTED);
    expect(error.details).toContain('timeSeries[1,2]');
    await write(fresh);
    expect(sandbox.series()).toHaveLength(4);
  });

  test('refuseRequestWith fails only a request that holds the series', async () => {
    const { write, sandbox } = await start();
    const fault = { refuseRequestWith: (series) => series.labels.k === 'poison' };
    sandbox.inject({ method: WRITE, times: 1, fault });
    await write([gauge('a')]);
    const error = await errorOf(write([gauge('b'), gauge('poison')]));
    expect(error.code).toBe(status.INVALID_ARGUMENT);
    expect(error.details).not.toContain('timeSeries[');
    expect(sandbox.series()).toHaveLength(1);
  });
});
