import { describe, expect, it } from 'vitest';
import { generateEstate, ORGANIZATION } from '../../functions/sandbox/index.js';
import {
  COMPUTE_API_ONLY,
  GLOBAL_ONLY,
  project,
  projects,
  quota,
  ROOT,
  startHarness,
} from '../support/harness.js';

const shop = project('shop-prod', {
  global: [quota('NETWORKS', 4, 5), quota('IMAGES', 0, 100)],
  regions: {
    'europe-west1': [
      quota('CPUS', 18, 24),
      quota('NVIDIA_T4_GPUS', 1, 8),
      quota('NVIDIA_L4_GPUS', 2, 4),
    ],
    'europe-west4': [quota('CPUS', 0, 24)],
    'us-east1': [quota('CPUS', 2, 8)],
  },
});

describe('which quotas are written', () => {
  it.each([
    [{ exclude: 'nvidia' }, ['europe-west1 cpus', 'global networks', 'us-east1 cpus']],
    [{ regions: 'global' }, ['global images', 'global networks']],
    [{ regions: 'global', skip_unused: true }, ['global networks']],
    [{ regions: 'us-east1' }, ['us-east1 cpus']],
    [{ regions: 'europe-*', include: 'CPU' }, ['europe-west1 cpus', 'europe-west4 cpus']],
    [{ regions: 'all', include: 'nvidia', exclude: 'nvidia_t4' }, ['europe-west1 nvidia_l4_gpus']],
    [{ regions: 'all', min_ratio: 0.75 }, ['europe-west1 cpus', 'global networks']],
  ])('%j', async (payload, expected) => {
    const harness = await startHarness([shop]);
    const { severity } = await harness.send({ projects: 'shop-prod', ...payload });
    const usages = harness.series().filter(({ type }) => type.endsWith('/usage'));
    expect(
      usages.map(({ type, labels }) => `${labels.location} ${type.split('/')[2]}`).sort(),
    ).toEqual(expected);
    expect(severity).toBe('INFO');
  });

  it('names a region that no project has, and writes the others', async () => {
    const harness = await startHarness([shop]);
    const { logs, severity, succeeded } = await harness.send({
      projects: 'shop-prod',
      regions: 'us-east1, us-eest4, asia-*',
    });
    expect(logs.map(({ message }) => message.split(':')[0])).toEqual([
      'Cannot find region us-eest4',
      'Cannot find region asia-*',
      'Run incomplete',
    ]);
    expect([succeeded, severity, harness.values('cpus/usage')]).toEqual([true, 'ERROR', [2]]);
  });

  it('warns when include matches nothing', async () => {
    const { logs } = await (await startHarness([shop])).send({
      projects: 'shop-prod',
      ...GLOBAL_ONLY,
      include: 'cpus',
    });
    expect(logs[0]).toMatchObject({
      severity: 'WARNING',
      message: expect.stringContaining('No quota matches include'),
    });
  });
});

describe('how they are written', () => {
  const IDLE = { 'us-east1': [quota('CPUS', 0, 8)] };

  it("goes to the host project by default, at the trigger's time, with health", async () => {
    const harness = await startHarness([project('host-project', { regions: IDLE })]);
    const publishTime = Date.now() - 60_123;
    await harness.send('', { publishTime });
    const stored = harness.series().map(({ project, type, labels, valueType, points }) => {
      expect([project, points.map(({ time }) => time)]).toEqual(['host-project', [publishTime]]);
      return [type.replace('custom.googleapis.com/quota/', ''), valueType, labels, points[0].value];
    });
    const where = { project: 'host-project', location: 'global' };
    expect(stored).toEqual([
      ['networks/usage', 'INT64', where, 4],
      ['networks/limit', 'INT64', where, 5],
      ['networks/ratio', 'DOUBLE', { ...where, quota: '4/5' }, 0.8],
      ['utilization', 'DOUBLE', { ...where, quota_name: 'networks' }, 0.8],
      ['monitor/project_up', 'INT64', { project: 'host-project', schedule: 'default' }, 1],
      ['monitor/settings_up', 'INT64', { schedule: 'default' }, 1],
      ['monitor/projects', 'INT64', { schedule: 'default' }, 1],
      ['monitor/duration_seconds', 'DOUBLE', { schedule: 'default' }, expect.any(Number)],
    ]);
  });

  it('keeps nothing of one payload for the next', async () => {
    const harness = await startHarness(
      ['host-project', 'ops-prod'].map((id) => project(id, { regions: IDLE })),
    );
    const first = await harness.send({
      monitoring_project: 'ops-prod',
      metric_prefix: 'other',
      quota_label: false,
      schedule_name: 'nightly',
      verbose: true,
    });
    const second = await harness.send({});
    const ratios = harness.series().filter(({ type }) => type.endsWith('/ratio'));
    expect(ratios.map(({ project, type, labels }) => [project, type, labels])).toEqual([
      [
        'ops-prod',
        'custom.googleapis.com/other/networks/ratio',
        { project: 'ops-prod', location: 'global' },
      ],
      [
        'host-project',
        'custom.googleapis.com/quota/networks/ratio',
        { project: 'host-project', location: 'global', quota: '4/5' },
      ],
    ]);
    expect(first.logs.map(({ severity }) => severity)).toEqual(['DEBUG', 'INFO']);
    expect(second.logs.map(({ severity }) => severity)).toEqual(['INFO']);
    expect([first.summary.schedule, second.summary.schedule]).toEqual(['nightly', 'default']);
  });

  it('counts and prices a dry run as it would the real one, and writes nothing', async () => {
    const harness = await startHarness(projects(50));
    const payload = { ...COMPUTE_API_ONLY, discovery_root: ROOT, projects: [] };
    const dry = await harness.send({ ...payload, dry_run: true });
    expect(harness.requests('monitoring.timeSeries.create')).toEqual([]);
    await harness.send(payload);
    expect(dry.summary).toMatchObject({ series: harness.series().length, monthly_cost_usd: 0.94 });
  });

  it('takes two masked requests a project, and fills its batches', async () => {
    const harness = await startHarness(generateEstate({ projects: 60 }), { keepPoints: false });
    const { summary } = await harness.send({
      discovery_root: ORGANIZATION,
      projects: [],
      ...COMPUTE_API_ONLY,
    });
    const masks = (method) => harness.requests(method).map(({ fields }) => fields);
    expect(masks('compute.projects.get')).toEqual(Array(60).fill('quotas'));
    expect(masks('compute.regions.list')).toEqual(
      Array(60).fill('items(name,quotas,quotaStatusWarning),nextPageToken'),
    );
    // One short batch ends the quotas, and one the health series.
    const sizes = harness
      .requests('monitoring.timeSeries.create')
      .map(({ seriesCount }) => seriesCount);
    expect(sizes.filter((size) => size < 200).length).toBeLessThanOrEqual(2);
    expect(harness.sandbox.counts()).toMatchObject({
      requests: summary.api_calls,
      points: summary.series,
    });
    expect(harness.sandbox.requests.some(({ authorized }) => authorized)).toBe(false);
  });

  it('sends no more writes than its share of the quota allows', async () => {
    const global = Array.from({ length: 50 }, (_, index) => quota(`Q${index}`, 1, 2));
    const harness = await startHarness(projects(30, { global }), {
      env: { QUOTA_MONITOR_WRITES_PER_MINUTE: '120', QUOTA_MONITOR_TIMEOUT_SECONDS: '5' },
    });
    const { summary } = await harness.send({ ...GLOBAL_ONLY, discovery_root: ROOT, projects: [] });
    // A batch a project, and 20 writes in any 10 s.
    expect(summary.api_calls['monitoring.timeSeries.create']).toBeLessThanOrEqual(20);
    expect(summary.failures['out-of-time']).toBeGreaterThan(0);
  });

  it('stops reading while Monitoring does not keep up', async () => {
    const global = Array.from({ length: 50 }, (_, index) => quota(`Q${index}`, 1, 2));
    const harness = await startHarness(projects(200, { global }), {
      env: { QUOTA_MONITOR_TIMEOUT_SECONDS: '4' },
    });
    harness.sandbox.inject({ method: 'monitoring.timeSeries.create', fault: 'hang' });
    await harness.send({ ...GLOBAL_ONLY, discovery_root: ROOT, projects: [] });
    // A batch a project: 32 on their way, and 32 waiting for room.
    expect(harness.requests('compute.projects.get').length).toBeLessThanOrEqual(64);
    expect(harness.requests('monitoring.timeSeries.create').length).toBeGreaterThan(0);
  });
});
