import { expect, test } from 'vitest';
import { generateEstate } from '../../functions/sandbox/index.js';
import { start } from './clients.js';
import { aligned, CONSUMER, read, valueIn, valueToday } from './reading.js';

const estate = generateEstate({ projects: 40 });
const monitored = estate.projects.filter((project) => project.builtin).slice(0, 36);
const DAY = 1440;

const ofType = ({ builtin }, name) => builtin.filter(({ type }) => type === CONSUMER + name);
const keyOf = ({ labels, resource }) => `${labels.quota_metric} ${resource.labels.location}`;

/** The limit that the Cloud Quotas API gives for these dimensions: the first that matches. */
const limitIn = ({ dimensionsInfos }, actual) =>
  Number(
    dimensionsInfos.find(({ dimensions = {} }) =>
      Object.entries(dimensions).every(([key, value]) => actual[key] === value),
    ).details.value ?? 0,
  );

/** The highest total of all methods in one of the last 60 minutes. */
function peakOf(methods) {
  const totalAt = (age) => methods.reduce((sum, { points }) => sum + (points.valueAt(age) ?? 0), 0);
  return Math.max(...Array.from({ length: 60 }, (_, minute) => totalAt(minute * 60)));
}

test('a project has 61 allocations, 12 with a limit series, beside 900 other limits', async () => {
  const { monitoring } = await start({ estate });
  const list = async (name, days) => {
    const request = { project: 'ledger-prod', minutes: days * DAY, view: 'HEADERS' };
    const [found] = await monitoring.listTimeSeries(read(CONSUMER + name, request));
    return found.map(({ metric, resource }) => keyOf({ labels: metric.labels, resource }));
  };
  const [usage, limits] = [await list('allocation/usage', 7), await list('limit', 1)];
  const onlyInCloudQuotas = usage.filter((key) => !limits.includes(key));

  expect([usage.length, onlyInCloudQuotas.length]).toEqual([61, 49]);
  expect(new Set(onlyInCloudQuotas.map((key) => key.split('.')[0]))).toEqual(
    new Set(['compute', 'iam', 'run']),
  );
  expect(await list('allocation/usage', 1.5)).toHaveLength(56);
  expect(Math.round(limits.length / 100)).toBe(9);
  expect(new Set(await list('rate/net_usage', 1)).size).toBe(12);
  expect(usage.join()).not.toContain('sqladmin');
});

test('every limit series agrees with the Cloud Quotas API', () => {
  const disagreeing = monitored.flatMap(({ builtin, quotaInfos }) => {
    const infos = new Map(quotaInfos.map((info) => [`${info.metric} ${info.quotaId}`, info]));
    return builtin.filter((series) => {
      const { type, labels, resource } = series;
      if (!type.endsWith('/limit')) return false;
      const metric = labels.quota_metric ?? type.replace(/\/quota\/(.*)\/limit/, '/$1');
      const info = infos.get(`${metric} ${labels.limit_name}`);
      const limit = info && limitIn(info, { ...labels, region: resource.labels.location });
      return valueToday(series) !== (limit === -1 ? 2 ** 63 : limit);
    });
  });
  expect(disagreeing).toEqual([]);
});

test("every allocation has a limit, and only the story's and Compute's twins are half full", () => {
  const full = monitored.flatMap((project) =>
    ofType(project, 'allocation/usage').flatMap((series) => {
      const info = project.quotaInfos.find(({ metric }) => metric === series.labels.quota_metric);
      const region = series.resource.labels.location;
      const [usage, limit] = [valueToday(series), limitIn(info, { region })];
      const name = info.quotaId.replace(/-per-project.*/, '').replaceAll('-', '_');
      const twin = (project.regions[region] ?? project.global).find(
        ({ metric }) => metric === name,
      );
      if (twin) expect({ usage, limit }).toEqual({ usage: twin.usage, limit: twin.limit });
      return twin || usage / limit < 0.5 ? [] : [`${project.id} ${info.quotaId} ${usage}/${limit}`];
    }),
  );
  expect(full).toEqual([
    'ml-training HDB-TOTAL-GB-per-project-region 66560/102400',
    'ledger-prod ServiceAccountsPerProject 70/100',
  ]);
});

test("rates stay below half in every window, though not below a single user's limit", () => {
  const minutesIn = { minute: 1, '100 seconds': 2, day: 1500 };
  const ratios = monitored.flatMap((project) => {
    const usage = ofType(project, 'rate/net_usage');
    return project.quotaInfos.flatMap((info) => {
      const methods = usage.filter(({ labels }) => labels.quota_metric === info.metric);
      if (methods.length === 0) return [];
      const ratio = (peakOf(methods) * minutesIn[info.refreshInterval]) / limitIn(info, {});
      return [{ ratio, window: info.refreshInterval, perUser: info.dimensions?.includes('user') }];
    });
  });
  expect(new Set(ratios.map(({ window }) => window))).toEqual(new Set(Object.keys(minutesIn)));
  expect(ratios.filter(({ ratio, perUser }) => !perUser && !(ratio < 0.5))).toEqual([]);
  expect(ratios.filter(({ ratio, perUser }) => perUser && ratio > 1).length).toBeGreaterThan(36);
});

test('the story has a GKE quota at 93%, a Vertex AI rate at 90% and 14 minutes of refusals', async () => {
  const { monitoring } = await start({ estate });
  const values = async (project, type, request) => {
    const [found] = await monitoring.listTimeSeries(read(type, { project, ...request }));
    return found.flatMap(({ points }) => points.map(valueIn));
  };
  const newest = { aggregation: aligned('NEXT_OLDER', 3600) };
  const peak = {
    aggregation: aligned('SUM', 60, 'SUM'),
    secondaryAggregation: aligned('MAX', 3600),
  };
  const nodes = 'container.googleapis.com/quota/quota/nodes_per_cluster';
  const requests =
    'aiplatform.googleapis.com/quota/generate_content_requests_per_minute_per_project_per_base_model';

  expect(await values('ci-runners', `${nodes}/usage`, newest)).toEqual([4650]);
  expect(await values('ci-runners', `${nodes}/limit`, newest)).toEqual([5000]);
  expect(await values('ml-serving', `${requests}/usage`, peak)).toEqual([270]);
  expect(await values('ml-serving', `${requests}/limit`, newest)).toEqual([300]);
  expect(
    await values('ml-training', 'compute.googleapis.com/quota/gpus_per_gpu_family/exceeded'),
  ).toHaveLength(14);
});

test('only projects that use Vertex AI have its list, which is about 1 MB', () => {
  const isVertexAi = (name) => name.startsWith('aiplatform.');
  const users = monitored.filter(({ builtin }) => builtin.some(({ type }) => isVertexAi(type)));
  const listOf = ({ quotaInfos }) => quotaInfos.filter(({ service }) => isVertexAi(service));
  const ids = (projects) => projects.map(({ id }) => id);
  expect(ids(monitored.filter((project) => listOf(project).length > 0))).toEqual(ids(users));
  expect(users.length).toBeLessThan(monitored.length / 2);
  expect(JSON.stringify(listOf(users[0])).length / 1e6).toBeCloseTo(1, 0);
});
