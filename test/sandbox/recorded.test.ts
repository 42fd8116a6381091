import { status } from '@grpc/grpc-js';
import { expect, test } from 'vitest';
import {
  allocationQuota,
  GLOBAL_LIMITS,
  REGIONAL_LIMITS,
  REGIONS,
} from '../../functions/sandbox/index.js';
import { describeRecorded, sharedFiles, sharedJson, sharedText } from '../support/shared.js';
import { errorOf, GAUGE, gauge, NOW, ONCE, start, timestamp } from './clients.js';

const resource = {
  type: 'generic_task',
  labels: { job: 'example', location: 'us-central1', task_id: 'a', namespace: 'example' },
};
const task = (k, options = {}) => gauge(k, { resource, ...options });
const withoutTimes = (text) => text.replace(/\d{4}[-/]\d\d[-/]\d\d[T-][\d:.Z-]+/g, 'TIME');

function expectAsRecorded(error, file) {
  const recorded = sharedJson(`recorded/monitoring/${file}.json`).error;
  expect(status[error.code]).toBe(recorded.status);
  expect(withoutTimes(error.details)).toBe(withoutTimes(recorded.message));
  const summaries = (error.statusDetails ?? []).map((summary) => summary.toJSON());
  expect(summaries).toEqual((recorded.details ?? []).map(({ '@type': _, ...fields }) => fields));
}

describeRecorded('Monitoring answers as recorded', () => {
  const foreign = { type: 'global', labels: { project_id: 'other-project' } };

  test.each([
    ['empty', [], []],
    ['201-series', [], Array.from({ length: 201 }, (_, index) => task(`${index}`))],
    ['foreign-project', [], [task('ok'), gauge('a', { resource: foreign })]],
    ['duplicate', [], [task('dup'), task('dup')]],
    ['out-of-order', [task('order')], [task('order', { time: NOW - 60_000 })]],
    ['too-frequent', [task('freq')], [task('freq', { time: NOW + 1000 })]],
    ['partial', [], [task('mix1'), task('mix2'), task('mix3', { time: NOW + 359_949 })]],
    ['wrong-value-type', [], [task('vt', { value: { doubleValue: 0.5 } })]],
  ])('write: %s', async (file, earlier, batch) => {
    const { write, sandbox } = await start();
    sandbox.createDescriptor({ project: 'example-a', type: GAUGE, valueType: 'INT64' });
    if (earlier.length > 0) await write(earlier);

    const error = await errorOf(write(batch));

    expectAsRecorded(error, `write-400-${file}`);
    const stored = error.statusDetails?.[0]?.successPointCount ?? 0;
    expect(sandbox.counts().points).toBe(earlier.length + stored);
  });

  const list = (monitoring, type) =>
    monitoring.listTimeSeries({
      name: 'projects/example-a',
      filter: `metric.type = "${type}"`,
      interval: { startTime: timestamp(0), endTime: timestamp(NOW) },
    });

  test('read: an unknown type', async () => {
    const { monitoring } = await start();
    expectAsRecorded(await errorOf(list(monitoring, GAUGE)), 'read-404-unknown-metric');
  });

  test('read: allocation usage', async () => {
    const file = 'recorded/monitoring/timeseries-list-quota-allocation-usage.json';
    const [{ points, ...header }] = sharedJson(file).timeSeries;
    const builtin = allocationQuota({
      metric: header.metric.labels.quota_metric,
      location: header.resource.labels.location,
      usage: points[0].value.int64Value,
    });
    const { monitoring } = await start({ estate: { projects: [{ id: 'example-a', builtin }] } });
    const [found] = await list(monitoring, header.metric.type);
    expect(found).toMatchObject([{ ...header, points: [{ value: points[0].value }] }]);
  });
});

describeRecorded('Compute', () => {
  const text = (file) => sharedText(`recorded/compute/${file}.json`);
  const json = (file) => JSON.parse(text(file));
  const serve = (project) => start({ estate: { projects: [{ id: 'example-a', ...project }] } });
  const sorted = (names) => [...names].sort();

  test('replays a project as it is, or masked', async () => {
    const { get } = await serve({ recorded: { project: text('project-get-46') } });
    expect(await (await get('example-a')).text()).toBe(text('project-get-46'));
    const { quotas } = json('project-get-46');
    expect(await (await get('example-a?fields=quotas')).json()).toEqual({ quotas });
  });

  test('replays pages of regions, joined by their own token', async () => {
    const regionPages = [text('regions-list-2015-page1'), text('regions-list-2015-page2')];
    const { regions, get } = await serve({ recorded: { regionPages } });
    const items = regionPages.flatMap((page) => JSON.parse(page).items);
    expect((await regions.list({ project: 'example-a' }))[0]).toMatchObject(items);
    expect(await (await get('example-a/regions/us-central1')).json()).toEqual(items[2]);
    expect((await get('example-a/regions?pageToken=made-up')).status).toBe(400);
  });

  test('makes up replies with the recorded fields', async () => {
    const { get } = await serve({ global: [], regions: { 'us-east1': [] } });
    const project = await (await get('example-a')).json();
    const list = await (await get('example-a/regions')).json();
    const recorded = json('regions-list-42x112');
    expect(Object.keys(project)).toEqual(Object.keys(json('project-get-48-2026')));
    expect(Object.keys(list)).toEqual(Object.keys(recorded));
    expect(Object.keys(list.items[0])).toEqual(Object.keys(recorded.items[0]));
  });

  test('generates real region and quota names', () => {
    const { items } = json('regions-list-42x112');
    const namesIn = ({ quotas }) => sorted(quotas.map((quota) => quota.metric));
    expect(REGIONS).toEqual(sorted(items.map((region) => region.name)));
    expect(sorted(Object.keys(REGIONAL_LIMITS))).toEqual(namesIn(items[0]));
    expect(sorted(Object.keys(GLOBAL_LIMITS))).toEqual(namesIn(json('project-get-46')));
  });
});

describeRecorded('a recorded error is replayed over both transports', () => {
  const CODES = { 403: 'PERMISSION_DENIED', 404: 'NOT_FOUND', 429: 'RESOURCE_EXHAUSTED' };

  test.each(sharedFiles('recorded/errors'))('%s', async (file) => {
    const body = sharedText(`recorded/errors/${file}`);
    const { code, message, details = [] } = JSON.parse(body).error;
    const { get, projects, sandbox } = await start();
    for (const method of ['compute.projects.get', 'resourcemanager.projects.get']) {
      sandbox.inject({ method, fault: { status: code, body } });
    }

    const reply = await get('example-a');
    const error = await errorOf(projects.getProject({ name: 'projects/example-a' }, ONCE));

    expect([reply.status, await reply.text()]).toEqual([code, body]);
    expect([status[error.code], error.details]).toEqual([CODES[code], message]);
    expect(error.reason).toBe(details.find((detail) => detail.reason)?.reason);
  });
});
