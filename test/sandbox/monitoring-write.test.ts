import { status } from '@grpc/grpc-js';
import { describe, expect, test } from 'vitest';
import { errorOf, GAUGE, gauge, NOW, start } from './clients.js';

const HOUR = 3_600_000;
const manyLabels = (count) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`k${index}`, 'v']));
const typeOfLength = (length) => 'custom.googleapis.com/'.padEnd(length, 'x');

test('stores points by series, zero included, in any well-named project', async () => {
  const { write, sandbox } = await start();
  const ratio = { type: `${GAUGE}_ratio`, value: { doubleValue: 0 } };
  await write([gauge('a', { value: { int64Value: 0 } }), gauge('a', ratio)], 'elsewhere');
  await write([gauge('a', { time: NOW + 5000 })], 'elsewhere');
  expect(sandbox.series()).toMatchObject([
    {
      project: 'elsewhere',
      type: GAUGE,
      labels: { k: 'a' },
      valueType: 'INT64',
      points: [
        { time: NOW, value: 0 },
        { time: NOW + 5000, value: 1 },
      ],
    },
    { type: ratio.type, valueType: 'DOUBLE', points: [{ time: NOW, value: 0 }] },
  ]);
  expect(sandbox.requests.map((request) => request.seriesCount)).toEqual([2, 1]);
  await expect(write([gauge('a')], 'Not A Name')).rejects.toThrow('INVALID_ARGUMENT');
});

test.each([
  ['time ahead', { time: NOW + 300_000 }, { time: NOW + 300_001 }, 'into the future'],
  ['time behind', { time: NOW - 25 * HOUR }, { time: NOW - 25 * HOUR - 1 }, 'in the past'],
  ['start time', { startTime: NOW }, { startTime: NOW - 1 }, 'start time must be equal'],
  ['label count', { labels: manyLabels(30) }, { labels: manyLabels(31) }, 'over 30 labels'],
  ['key', { labels: { ['k'.repeat(100)]: '' } }, { labels: { ['k'.repeat(101)]: '' } }, 'key'],
  ['value', { labels: { k: 'v'.repeat(1024) } }, { labels: { k: 'v'.repeat(1025) } }, '1024'],
  ['type length', { type: typeOfLength(200) }, { type: typeOfLength(201) }, '200 characters'],
  ['type domain', {}, { type: 'compute.googleapis.com/mine' }, 'user-defined'],
  ['metric kind', {}, { metricKind: 'CUMULATIVE' }, 'must be GAUGE'],
  ['missing value', {}, { value: {} }, 'exactly one point'],
])('%s: takes the last good case and refuses the first bad', async (_, good, bad, reason) => {
  const { write, sandbox } = await start();
  const error = await errorOf(write([gauge('good', good), gauge('bad', bad)]));
  expect(error.code).toBe(status.INVALID_ARGUMENT);
  expect(error.details).toContain('written: timeSeries[1] (');
  expect(error.details).toContain(reason);
  expect(sandbox.series()).toHaveLength(1);
});

test('label order and the project_id label do not make a new series', async () => {
  const { write } = await start();
  const resource = { type: 'global', labels: { project_id: 'example-a' } };
  const twins = [
    gauge('', { labels: { a: '1', b: '2' } }),
    gauge('', { labels: { b: '2', a: '1' }, resource }),
  ];
  await expect(write(twins)).rejects.toThrow('Duplicate TimeSeries');
});

test.each([
  ['accept', 1, 'stored'],
  ['accept', 2, 'refused'],
  ['refuse', 1, 'refused'],
])('identicalResend %s: value %i at the same time is %s', async (mode, int64Value, expected) => {
  const { write, sandbox } = await start({ identicalResend: mode });
  await write([gauge('a')]);
  const resend = write([gauge('a', { value: { int64Value } })]);
  if (expected === 'stored') await resend;
  else await expect(resend).rejects.toThrow('Points must be written in order');
  expect(sandbox.series()[0].points).toEqual([{ time: NOW, value: 1 }]);
  expect(sandbox.counts().points).toBe(1);
});

test('the descriptor cap refuses new types only', async () => {
  const { write } = await start({ maxDescriptors: 1 });
  const error = await errorOf(write([gauge('a'), gauge('a', { type: `${GAUGE}2` }), gauge('b')]));
  expect(error.code).toBe(status.RESOURCE_EXHAUSTED);
  expect(error.details).toMatch(/: timeSeries\[1\] .*descriptor quota/);
});

test('the active-series cap counts by type, and forgets after a day', async () => {
  let now = NOW;
  const { write, sandbox } = await start({ maxActiveSeries: 1, now: () => now });
  await write([gauge('a'), gauge('a', { type: `${GAUGE}2` })]);
  const error = await errorOf(write([gauge('a', { time: NOW + 5000 }), gauge('b')]));
  expect(error.code).toBe(status.RESOURCE_EXHAUSTED);
  expect(error.details).toMatch(/: timeSeries\[1\] .*too many time series/);

  now += 24 * HOUR;
  await write([gauge('b', { time: now })]);
  expect(sandbox.series()).toHaveLength(3);
});

test('keepPoints false counts points and stores none', async () => {
  const { write, sandbox } = await start({ keepPoints: false });
  await write([gauge('a'), gauge('b')]);
  expect(sandbox.counts().points).toBe(2);
  expect(sandbox.series()).toEqual([]);
});

describe('a partial failure', () => {
  const reasonFor = (k) => ('01567'.includes(k) ? 'invalid' : { 3: 'internal' }[k]);

  async function failWith(options) {
    const { write, sandbox } = await start(options);
    const fault = { refuseSeries: (series) => reasonFor(series.labels.k) };
    sandbox.inject({ method: 'monitoring.timeSeries.create', fault });
    const error = await errorOf(write([...'01234567'].map((k) => gauge(k))));
    return { error, stored: sandbox.series().map((series) => series.labels.k) };
  }

  test('groups indexes by reason, counts by code and stores the rest', async () => {
    const { error, stored } = await failWith({});
    expect(error.details).toMatch(/: timeSeries\[0,1,5-7\] \(example .*; timeSeries\[3\] \(metric/);
    expect(error.statusDetails[0]).toMatchObject({
      totalPointCount: 8,
      successPointCount: 2,
      errors: [
        { status: { code: status.INVALID_ARGUMENT }, pointCount: 5 },
        { status: { code: status.INTERNAL }, pointCount: 1 },
      ],
    });
    expect(stored).toEqual(['2', '4']);
  });

  test('can put the indexes after the reason', async () => {
    const { error } = await failWith({ errorWording: 'indexes-last' });
    expect(error.details).toMatch(/value\.: timeSeries\[0,1,5-7\]; Internal .*: timeSeries\[3\]$/);
  });

  test('can be cut short, while its summary stays true', async () => {
    const { error } = await failWith({ maxNamedFailures: 2 });
    expect(error.details.match(/timeSeries\[.*?\]/g)).toEqual(['timeSeries[0,1]']);
    expect(error.statusDetails[0].successPointCount).toBe(2);
  });

  test('of 200 series with huge labels still fits into the trailer', async () => {
    const { write } = await start();
    const batch = Array.from({ length: 200 }, (_, index) => gauge(`${index}`.padEnd(5000, 'é')));
    const error = await errorOf(write(batch));
    expect(error.details).toContain('timeSeries[0-199]');
    expect(error.statusDetails[0].errors[0].pointCount).toBe(200);
  });
});
