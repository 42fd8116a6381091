import { describe, expect, test } from 'vitest';
import {
  allocationQuota,
  clusterQuota,
  concurrentQuota,
  familyQuota,
  modelRate,
  networkQuota,
  quotaExceeded,
  quotaLimits,
  rateQuota,
  serviceQuota,
  serviceRate,
} from '../../functions/sandbox/index.js';
import { errorOf, NOW, ONCE, start } from './clients.js';
import { aligned, CONSUMER, minutesAgo, pointsOf, read, withSeries } from './reading.js';

const CPUS = 'compute.googleapis.com/quota/cpus_per_vm_family/';
const MODEL =
  'aiplatform.googleapis.com/quota/generate_content_requests_per_minute_per_project_per_base_model/';
const RATE = `${CONSUMER}rate/net_usage`;
const metric = 'iam.googleapis.com/read_requests';
const location = 'us-east1';
const c4 = { family: 'C4', location };

async function readerOf(builtin, options?) {
  const { monitoring } = await start(withSeries(builtin, options));
  return async (type, request?) => (await monitoring.listTimeSeries(read(type, request)))[0];
}

describe('a family', () => {
  test('has a point a minute, which shows after 150 s and goes on with the clock', async () => {
    let now = NOW;
    const list = await readerOf(familyQuota({ ...c4, usage: 9 }), { now: () => now });
    expect(pointsOf((await list(`${CPUS}usage`, { minutes: 5 }))[0])).toEqual([
      [3, 9],
      [4, 9],
    ]);
    now += 10 * 60_000;
    const later = await list(`${CPUS}usage`, { minutes: 5, end: now });
    expect(pointsOf(later[0])).toEqual([
      [-7, 9],
      [-6, 9],
    ]);
  });

  test('has one point if it is given an age, however young', async () => {
    const list = await readerOf(networkQuota({ network: '7', usage: 5, ageSeconds: 60 }));
    const found = await list('compute.googleapis.com/quota/instances_per_vpc_network/usage');
    expect(found.map(pointsOf)).toEqual([[[1, 5]]]);
  });

  test('is worked out only for the interval that is read', async () => {
    const ages = [];
    const usage = (age) => ages.push(age);
    await (await readerOf(familyQuota({ ...c4, usage })))(`${CPUS}usage`, { minutes: 6 });
    expect(ages).toEqual([180, 240, 300]);
  });

  test('has six weeks of history', async () => {
    const list = await readerOf(
      familyQuota({ ...c4, usage: (age) => 100 - Math.floor(age / 86_400) }),
    );
    const daily = { minutes: 70 * 1440, aggregation: aligned('MAX', 86_400) };
    const points = pointsOf((await list(`${CPUS}usage`, daily))[0]);
    expect([points[0], points.at(-1), points.length]).toEqual([[0, 100], [42 * 1440, 58], 43]);
  });

  test('of GKE has the doubled path and names its cluster', async () => {
    const list = await readerOf(
      clusterQuota({ cluster: 'main', location, usage: 4950, limit: 5000 }),
    );
    const [limit] = await list('container.googleapis.com/quota/quota/nodes_per_cluster/limit');
    expect(limit.resource).toEqual({
      type: 'container.googleapis.com/Cluster',
      labels: { resource_container: 'example-a', location, cluster_name: 'main' },
    });
    expect(pointsOf(limit)[0]).toEqual([3, 5000]);
  });

  test('of Vertex AI counts requests and refusals as deltas, with a method on usage only', async () => {
    const rate = { perMinute: [299], limit: 300, exceededMinutesAgo: [1, 8] };
    const list = await readerOf(modelRate({ model: 'gemini-pro', location, ...rate }));
    const [usage, [limit], [exceeded]] = await Promise.all(
      ['usage', 'limit', 'exceeded'].map((part) => list(MODEL + part)),
    );
    expect(
      usage.map((one) => [one.metric.labels.method, one.metricKind, ...pointsOf(one)]),
    ).toEqual([
      ['GenerateContent', 'DELTA', [5, 149]],
      ['StreamGenerateContent', 'DELTA', [5, 150]],
    ]);
    expect(minutesAgo(usage[0].points[0].interval.startTime)).toBe(6);
    expect(Object.keys(limit.metric.labels).sort()).toEqual(['base_model', 'limit_name']);
    expect([exceeded.metricKind, pointsOf(exceeded)]).toEqual(['DELTA', [[8, 3]]]);
  });

  test.each([
    ['GAUGE', serviceQuota, { usage: 1, limit: 2 }],
    ['DELTA', serviceRate, { perMinute: 1 }],
  ])(
    'of an unknown service gets its three descriptors, usage as a %s',
    async (kind, build, values) => {
      const spec = { service: 'made-up.googleapis.com', quota: 'widgets', location, ...values };
      const { monitoring } = await start(withSeries(build(spec)));
      const filter = 'metric.type = starts_with("made-up.")';
      const [found] = await monitoring.listMetricDescriptors({
        name: 'projects/example-a',
        filter,
      });
      expect(found.map(({ type, metricKind }) => [type.split('/').pop(), metricKind])).toEqual([
        ['exceeded', 'DELTA'],
        ['limit', 'GAUGE'],
        ['usage', kind],
      ]);
    },
  );
});

describe('a consumer quota', () => {
  test("hides a rate's newest four minutes", async () => {
    const list = await readerOf(rateQuota({ metric, methods: ['Get'], perMinute: (age) => age }));
    expect((await list(RATE, { minutes: 6 })).map(pointsOf)).toEqual([
      [
        [4, 240],
        [5, 300],
      ],
    ]);
  });

  test('can have a limit and no usage, or a usage that is days old', async () => {
    const list = await readerOf([
      ...quotaLimits({ metric, limits: { Reads: 600 } }),
      ...allocationQuota({ metric, usage: 399, ageSeconds: 3 * 86_400 }),
    ]);
    const within = async (name, days) =>
      (await list(CONSUMER + name, { minutes: days * 1440 })).map(pointsOf);
    expect(await within('limit', 1)).toEqual([[[60, 600]]]);
    expect(await within('allocation/usage', 2)).toEqual([]);
    expect(await within('allocation/usage', 4)).toEqual([[[3 * 1440, 399]]]);
  });

  test('can be concurrent', async () => {
    const values = { usage: 24, limit: 25, exceededMinutesAgo: [9] };
    const list = await readerOf(concurrentQuota({ metric, limitName: 'Open', ...values }));
    const newest = async (part) =>
      pointsOf((await list(`${CONSUMER}concurrent/${part}`, { minutes: 90 }))[0])[0];
    expect(await Promise.all(['usage', 'limit', 'exceeded'].map(newest))).toEqual([
      [3, 24],
      [60, 25],
      [9, 3],
    ]);
  });

  test('is exceeded, and then false for a minute', async () => {
    const list = await readerOf(quotaExceeded({ metric, limitName: 'Reads', minutesAgo: [7, 8] }));
    expect(pointsOf((await list(`${CONSUMER}exceeded`))[0])).toEqual([
      [6, false],
      [7, true],
      [8, true],
    ]);
  });
});

test('pages count points, and one that arrives between two pages repeats none', async () => {
  let now = NOW;
  const builtin = ['C4', 'N4'].flatMap((family) => familyQuota({ family, location, usage: 1 }));
  const { monitoring } = await start(withSeries(builtin, { now: () => now }));
  const pageOf = async (request) => {
    const [found, next] = await monitoring.listTimeSeries(request, ONCE);
    return [found.map((one) => pointsOf(one).map(([ago]) => ago)), next];
  };
  const [first, next] = await pageOf(read(`${CPUS}usage`, { minutes: 8, pageSize: 4 }));
  now += 60_000;
  const [second] = await pageOf(next);
  expect([first, second]).toEqual([[[3, 4, 5, 6]], [[7], [2, 3, 4]]]);

  const [headers] = await pageOf(read(`${CPUS}usage`, { view: 'HEADERS', pageSize: 2 }));
  expect(headers).toEqual([[], []]);
});

test('a read is billed for each series it returns, and for one if there is none', async () => {
  const { monitoring, sandbox } = await start(withSeries(rateQuota({ metric, perMinute: 9 })));
  await monitoring.listTimeSeries(read(RATE));
  expect(sandbox.counts()).toMatchObject({ billedSeries: 2, emptyReads: 0 });
  await monitoring.listTimeSeries(read(RATE, { aggregation: aligned('SUM', 60, 'SUM') }));
  await monitoring.listTimeSeries(read(`${CPUS}usage`));
  await errorOf(monitoring.listTimeSeries(read('no.such/type')));
  expect(sandbox.counts()).toMatchObject({ billedSeries: 4, emptyReads: 1 });
});
