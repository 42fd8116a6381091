import { status } from '@grpc/grpc-js';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  allocationQuota,
  familyQuota,
  quotaExceeded,
  rateQuota,
  UNLIMITED_INT64,
} from '../../functions/sandbox/index.js';
import { errorOf, NOW, start } from './clients.js';
import { aligned, CONSUMER, minutesAgo, pointsOf, read, withSeries } from './reading.js';

const FAMILY = 'compute.googleapis.com/quota/cpus_per_vm_family/usage';
const RATE = `${CONSUMER}rate/net_usage`;
const EXCEEDED = `${CONSUMER}exceeded`;
const metric = 'iam.googleapis.com/read_requests';
const c4 = { family: 'C4', location: 'us-east1' };

// Each has points from 5 to 10 minutes ago, which make two periods of 3 minutes.
const end = NOW - 5 * 60_000;
const builtin = [
  ...familyQuota({ ...c4, usage: (age) => [4, 9, 2, 1, 1, 7][age / 60 - 5] }),
  ...rateQuota({ metric, perMinute: { Get: [60, 0, 120, 30, 30, 30], List: [1, 200, 1] } }),
  ...quotaExceeded({ metric, limitName: 'Reads', minutesAgo: [6, 7, 10] }),
];

async function list(request, series = builtin) {
  const { monitoring } = await start(withSeries(series));
  return (await monitoring.listTimeSeries(request))[0];
}

describe('aligning', () => {
  test.each([
    ['NEXT_OLDER', FAMILY, 'GAUGE INT64', 4, 1],
    ['SUM', FAMILY, 'GAUGE INT64', 15, 9],
    ['MAX', FAMILY, 'GAUGE INT64', 9, 7],
    ['MIN', FAMILY, 'GAUGE INT64', 2, 1],
    ['MEAN', FAMILY, 'GAUGE DOUBLE', 5, 3],
    ['SUM', RATE, 'DELTA INT64', 180, 90],
    ['DELTA', RATE, 'DELTA INT64', 180, 90],
    ['RATE', RATE, 'GAUGE DOUBLE', 1, 0.5],
    ['COUNT', RATE, 'DELTA INT64', 2, 3],
    ['COUNT', EXCEEDED, 'GAUGE INT64', 3, 2],
    ['COUNT_TRUE', EXCEEDED, 'GAUGE INT64', 2, 1],
    ['NEXT_OLDER', EXCEEDED, 'GAUGE BOOL', false, false],
  ])('%s of %s is %s', async (aligner, type, shape, newer, older) => {
    const [series] = await list(read(type, { end, aggregation: aligned(aligner, 180) }));
    const { startTime } = series.points[0].interval;
    expect(`${series.metricKind} ${series.valueType}`).toBe(shape);
    expect(pointsOf(series)).toEqual([
      [5, newer],
      [8, older],
    ]);
    expect(minutesAgo(startTime)).toBe(shape.startsWith('DELTA') ? 8 : 5);
  });

  test('counts periods back from the end, and the oldest reaches before the start', async () => {
    const request = { end: end - 60_000, minutes: 4, aggregation: aligned('SUM', 180) };
    expect(pointsOf((await list(read(FAMILY, request)))[0])).toEqual([
      [6, 12],
      [9, 8],
    ]);
  });

  test('DELTA makes up a value for a period without data, and SUM does not', async () => {
    const valuesWith = async (aligner) =>
      pointsOf((await list(read(RATE, { end, minutes: 3, aggregation: aligned(aligner, 60) })))[0]);
    expect(await valuesWith('DELTA')).toEqual([
      [5, 60],
      [6, 90],
      [7, 120],
    ]);
    expect(await valuesWith('SUM')).toEqual([
      [5, 60],
      [7, 120],
    ]);
  });

  test.each(['NEXT_OLDER', 'MAX', 'MIN', 'SUM'])('%s keeps an unlimited limit', async (aligner) => {
    const limits = allocationQuota({ metric, limits: { A: UNLIMITED_INT64, B: 5 } });
    const request = read(`${CONSUMER}limit`, {
      minutes: 90,
      aggregation: aligned(aligner, 86_400, 'MAX'),
    });
    const [{ points }] = await list(request, limits);
    expect(points.map(({ value }) => value.int64Value)).toEqual([UNLIMITED_INT64]);
  });

  test('a generated series gives what its points would give if they were listed', async () => {
    const { monitoring, sandbox } = await start();
    const cases = fc.record({
      everySeconds: fc.constantFrom(45, 60, 600),
      value: fc.option(fc.nat(9), { nil: undefined }),
      aligner: fc.constantFrom('NEXT_OLDER', 'SUM', 'MIN', 'MAX', 'MEAN', 'COUNT', 'NONE'),
      period: fc.integer({ min: 60, max: 2000 }),
      endAge: fc.nat(2000),
      minutes: fc.integer({ min: 1, max: 90 }),
    });
    const property = fc.asyncProperty(cases, async (one) => {
      const { everySeconds, value, aligner, period, endAge, minutes } = one;
      const valueAt = (age) => value ?? (age % 7 === 0 ? undefined : age % 11);
      const generated = { everySeconds, fromAgeSeconds: 3600, toAgeSeconds: 300 };
      const listed = Array.from(
        { length: 3300 / everySeconds + 1 },
        (_, index) => 3600 - index * everySeconds,
      )
        .map((ageSeconds) => ({ ageSeconds, value: valueAt(ageSeconds) }))
        .filter((point) => point.value !== undefined);
      const forms = [listed, { ...generated, ...(value === undefined ? { valueAt } : { value }) }];
      sandbox.estate = withSeries(forms.map((points) => ({ ...builtin[0], points }))).estate;

      const request = { end: NOW - endAge * 1000, minutes, aggregation: aligned(aligner, period) };
      const [[fromListed, fromGenerated]] = await monitoring.listTimeSeries(read(FAMILY, request));
      expect(fromGenerated && pointsOf(fromGenerated)).toEqual(fromListed && pointsOf(fromListed));
    });
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

describe('reducing', () => {
  test.each([
    ['SUM', [61, 200, 121, 30]],
    ['MAX', [60, 200, 120, 30]],
    ['MIN', [1, 200, 1, 30]],
  ])('%s joins the series minute by minute', async (reducer, values) => {
    const found = await list(
      read(RATE, { end, minutes: 4, aggregation: aligned('SUM', 60, reducer) }),
    );
    expect(found.map(pointsOf)).toEqual([values.map((value, index) => [5 + index, value])]);
  });

  test("keeps only the labels that it groups by, and drops the project's too", async () => {
    const series = [...builtin, ...rateQuota({ metric, location: 'us-east1', perMinute: 7 })];
    const fields = ['metric.label.quota_metric', 'resource.labels.location'];
    const found = await list(
      read(RATE, { aggregation: aligned('SUM', 60, 'SUM', fields) }),
      series,
    );
    expect(found.map((one) => [one.metric.labels, one.resource.type, one.resource.labels])).toEqual(
      [
        [{ quota_metric: metric }, 'consumer_quota', { location: 'global' }],
        [{ quota_metric: metric }, 'consumer_quota', { location: 'us-east1' }],
      ],
    );
  });

  test('then a secondary MAX gives the peak minute of all methods together', async () => {
    const series = rateQuota({ metric, perMinute: { Get: [50, 90, 10], List: [60, 5, 80] } });
    const peak = {
      aggregation: aligned('SUM', 60, 'SUM'),
      secondaryAggregation: aligned('MAX', 3600),
    };
    expect((await list(read(RATE, peak), series)).map(pointsOf)).toEqual([[[0, 110]]]);
  });
});

test.each([
  ['a period under 60 s', FAMILY, aligned('MAX', 59), undefined, 'at least 60 seconds'],
  ['no period', FAMILY, { perSeriesAligner: 'ALIGN_MAX' }, undefined, 'at least 60 seconds'],
  ['a period over 104 weeks', FAMILY, aligned('MAX', 105 * 604_800), undefined, '104 weeks'],
  [
    'NEXT_OLDER of a DELTA',
    RATE,
    aligned('NEXT_OLDER', 60),
    undefined,
    'kind DELTA and value type INT64',
  ],
  ['DELTA of a gauge', FAMILY, aligned('DELTA', 60), undefined, 'kind GAUGE'],
  ['RATE of a gauge', FAMILY, aligned('RATE', 60), undefined, 'kind GAUGE'],
  ['SUM of a BOOL', EXCEEDED, aligned('SUM', 60), undefined, 'value type BOOL'],
  ['COUNT_TRUE of an INT64', FAMILY, aligned('COUNT_TRUE', 60), undefined, 'value type INT64'],
  [
    'a reducer of a BOOL',
    EXCEEDED,
    aligned('NEXT_OLDER', 60, 'MAX'),
    undefined,
    'The reducer cannot',
  ],
  [
    'a reducer with no aligner',
    FAMILY,
    aligned('NONE', 60, 'SUM'),
    undefined,
    'An aligner must be',
  ],
  [
    'a malformed group',
    FAMILY,
    aligned('MAX', 60, 'SUM', ['location']),
    undefined,
    'groupByFields',
  ],
  ['an aligner it lacks', FAMILY, aligned('STDDEV', 60), undefined, 'does not implement'],
  ['a secondary alone', FAMILY, undefined, aligned('MAX', 60), 'only be specified with'],
  [
    'a secondary that does not fit the first',
    RATE,
    aligned('RATE', 60),
    aligned('DELTA', 60),
    'kind GAUGE and value type DOUBLE',
  ],
])('refuses %s, even with no data', async (_, type, aggregation, secondaryAggregation, text) => {
  const error = await errorOf(list(read(type, { aggregation, secondaryAggregation }), []));
  expect([status[error.code], error.details]).toEqual([
    'INVALID_ARGUMENT',
    expect.stringContaining(text),
  ]);
});

test.each([
  { aggregation: aligned('MAX', 60, 'SUM', ['metric.label.method']) },
  { and: 'metric.label.method = "Get"' },
])('a metric label that the type lacks is not found: %j', async (options) => {
  await expect(list(read(FAMILY, options))).rejects.toThrow(/NOT_FOUND.*label = "method"/);
});
