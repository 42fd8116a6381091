import { status } from '@grpc/grpc-js';
import { describe, expect, test } from 'vitest';
import {
  allocationQuota,
  familyQuota,
  networkQuota,
  UNLIMITED_INT64,
} from '../../functions/sandbox/index.js';
import { GAUGE, gauge, NOW, ONCE, start, timestamp } from './clients.js';

const FAMILY = 'compute.googleapis.com/quota/cpus_per_vm_family/usage';
const LIMIT = 'serviceruntime.googleapis.com/quota/limit';
const name = 'projects/example-a';

const estate = {
  folders: [{ name: 'folders/1', parent: 'organizations/9' }],
  projects: [
    {
      id: 'example-a',
      number: '4711',
      metricsScope: ['example-b'],
      builtin: [
        ...familyQuota({
          family: 'C4',
          location: 'us-east1',
          usage: 1,
          limit: 10,
          ageSeconds: 3600,
        }),
        ...familyQuota({ family: 'N4', location: 'us-west1', usage: 2, ageSeconds: 20 * 3600 }),
        ...networkQuota({ network: '77', usage: 5 }),
        ...allocationQuota({
          metric: 'iam.googleapis.com/quota/service-account-count',
          limits: { PerProject: UNLIMITED_INT64 },
        }),
      ],
    },
    {
      id: 'example-b',
      parent: 'folders/1',
      builtin: familyQuota({ family: 'C4', location: 'asia-east1', usage: 3, ageSeconds: 3600 }),
    },
  ],
};

const query = (filter, hours = 25) => ({
  name,
  filter,
  interval: { startTime: timestamp(NOW - hours * 3_600_000), endTime: timestamp(NOW) },
});
const valuesOf = (all) => all.map((series) => series.points.map((p) => p.value.int64Value).join());

describe('listing series', () => {
  test.each([
    ['', ['1', '2', '3']],
    [' AND project = "example-a"', ['1', '2']],
    [' AND project = "4711"', ['1', '2']],
    [' AND metric.labels.vm_family="C4"', ['1', '3']],
    [' AND resource.labels.location = one_of("us-west1", "asia-east1")', ['2', '3']],
    [' AND resource.labels.resource_container = "example-b"', ['3']],
    [' AND resource.label.location = ends_with("east1")', ['1', '3']],
    [' AND resource.label.location = has_substring("-west")', ['2']],
    [' AND metric.label.vm_family = has_substring("n")', []],
    [' AND metric.label.vm_family = has_substring("n", true)', ['2']],
    [' AND resource.type = "consumer_quota"', []],
  ])('by type%s', async (clauses, values) => {
    const { monitoring } = await start({ estate });
    const [found] = await monitoring.listTimeSeries(query(`metric.type = "${FAMILY}"${clauses}`));
    expect(valuesOf(found)).toEqual(values);
  });

  test('under a project given by number finds the same series', async () => {
    const { monitoring } = await start({ estate });
    const request = { ...query(`metric.type = "${FAMILY}"`), name: 'projects/4711' };
    expect(valuesOf((await monitoring.listTimeSeries(request))[0])).toEqual(['1', '2', '3']);
  });

  test('leaves out what is older than the interval', async () => {
    const { monitoring } = await start({ estate });
    const [found] = await monitoring.listTimeSeries(query(`metric.type = "${FAMILY}"`, 2));
    expect(valuesOf(found)).toEqual(['1', '3']);
  });

  test('under an organization covers the projects below it', async () => {
    const { monitoring } = await start({ estate });
    const request = { ...query(`metric.type = "${FAMILY}"`), name: 'organizations/9' };
    expect(valuesOf((await monitoring.listTimeSeries(request))[0])).toEqual(['3']);
  });

  test('keeps every digit of an unlimited limit', async () => {
    const { monitoring } = await start({ estate });
    const [found] = await monitoring.listTimeSeries(query(`metric.type = "${LIMIT}"`));
    expect(valuesOf(found)).toEqual([UNLIMITED_INT64]);
    expect(found[0].metric.labels.limit_name).toBe('PerProject');
  });

  test('gives the newest point first, and a page can end inside a series', async () => {
    const { monitoring, write } = await start();
    for (const int64Value of [1, 2, 3]) {
      await write([gauge('a', { time: NOW - 60_000 + int64Value * 5000, value: { int64Value } })]);
    }
    const request = { ...query(`metric.type = "${GAUGE}"`), pageSize: 2 };
    const [first, next] = await monitoring.listTimeSeries(request, ONCE);
    const [second] = await monitoring.listTimeSeries(next, ONCE);
    expect([valuesOf(first), valuesOf(second)]).toEqual([['3,2'], ['1']]);
  });

  test.each([
    ['no type', query('resource.type = "global"')],
    ['two types', query(`metric.type = one_of("${FAMILY}", "${LIMIT}")`)],
    ['OR', query(`metric.type = "${FAMILY}" OR project = "x"`)],
    ['a dangling AND', query(`metric.type = "${FAMILY}" AND`)],
    ['no interval', { name, filter: `metric.type = "${FAMILY}"` }],
    ['a part of a type', query('metric.type = has_substring("cpus_per_vm_family/usage")')],
  ])('refuses %s', async (_, request) => {
    const { monitoring } = await start({ estate });
    const invalid = { code: status.INVALID_ARGUMENT };
    await expect(monitoring.listTimeSeries(request)).rejects.toMatchObject(invalid);
  });

  const withOneOf = (count) =>
    `metric.type = "${FAMILY}" AND metric.label.vm_family = one_of(${Array(count).fill('"N4"')})`;

  test.each([
    ['100 values', withOneOf(100), withOneOf(101)],
    ['2048 characters', withOneOf(1).padEnd(2048), withOneOf(1).padEnd(2049)],
  ])('takes a filter of at most %s', async (limit, longest, tooLong) => {
    const { monitoring } = await start({ estate });
    expect(valuesOf((await monitoring.listTimeSeries(query(longest)))[0])).toEqual(['2']);
    await expect(monitoring.listTimeSeries(query(tooLong))).rejects.toThrow(`at most ${limit}`);
  });

  test('is forbidden in a project that does not exist', async () => {
    const { monitoring } = await start({ estate });
    const request = { ...query(`metric.type = "${FAMILY}"`), name: 'projects/other' };
    await expect(monitoring.listTimeSeries(request)).rejects.toThrow('PERMISSION_DENIED');
  });

  test('can be marked incomplete', async () => {
    const { monitoring, sandbox } = await start({ estate });
    sandbox.inject({ method: 'monitoring.timeSeries.list', fault: 'execution-errors' });
    const [, , reply] = await monitoring.listTimeSeries(query(`metric.type = "${FAMILY}"`), ONCE);
    expect(reply.executionErrors).toMatchObject([{ code: status.UNAVAILABLE }]);
  });
});

describe('descriptors', () => {
  const typesUnder = async (monitoring, prefix, activeOnly = false) => {
    const filter = `metric.type = starts_with("${prefix}")`;
    const [found] = await monitoring.listMetricDescriptors({ name, filter, activeOnly });
    return found.map((descriptor) => descriptor.type);
  };

  test('of built-in quotas are listed in pages, and activeOnly wants data', async () => {
    const { monitoring } = await start({ estate, pageSize: 2 });
    const prefix = 'compute.googleapis.com/quota/';
    expect(await typesUnder(monitoring, prefix)).toContain(`${prefix}gpus_per_gpu_family/usage`);
    expect(await typesUnder(monitoring, prefix, true)).toEqual([
      `${prefix}cpus_per_vm_family/limit`,
      `${prefix}cpus_per_vm_family/usage`,
      `${prefix}instances_per_vpc_network/usage`,
    ]);
  });

  test('are active for 25 hours after a point, and so are some that are no quotas', async () => {
    const metric = 'iam.googleapis.com/roles';
    const builtin = [
      ...allocationQuota({ metric, usage: 1, ageSeconds: 26 * 3600 }),
      ...allocationQuota({ metric, limits: { Roles: 2 }, ageSeconds: 24 * 3600 }),
    ];
    const { monitoring } = await start({ estate: { projects: [{ id: 'example-a', builtin }] } });
    const filter = 'metric.type = starts_with("serviceruntime.")';
    const [found] = await monitoring.listMetricDescriptors({ name, filter, activeOnly: true });
    expect(found.map((one) => [one.type, one.monitoredResourceTypes])).toEqual([
      ['serviceruntime.googleapis.com/api/request_count', ['consumed_api']],
      [LIMIT, ['consumer_quota']],
    ]);
  });

  test('can be added by the estate, and then give its series their kind', async () => {
    const type = 'made-up.googleapis.com/quota/calls/usage';
    const descriptors = [{ type, metricKind: 'DELTA', valueType: 'INT64' }];
    const builtin = [{ ...estate.projects[1].builtin[0], type }];
    const projects = [{ id: 'example-a' }, { id: 'example-b', builtin }];
    const { monitoring } = await start({ estate: { projects, descriptors } });
    const request = { ...query(`metric.type = "${type}"`), name: 'projects/example-b' };
    expect(await typesUnder(monitoring, 'made-up.')).toEqual([type]);
    expect(await typesUnder(monitoring, 'made-up.', true)).toEqual([]);
    expect((await monitoring.listTimeSeries(request))[0]).toMatchObject([{ metricKind: 'DELTA' }]);
  });

  test('come with a first write, and take their series along when deleted', async () => {
    const { monitoring, write, sandbox } = await start();
    await write([gauge('a'), gauge('a', { type: `${GAUGE}2` })]);
    const request = { name: `${name}/metricDescriptors/${GAUGE}` };
    await monitoring.deleteMetricDescriptor(request);
    expect(await typesUnder(monitoring, 'custom.googleapis.com/')).toEqual([`${GAUGE}2`]);
    expect(sandbox.series().map((series) => series.type)).toEqual([`${GAUGE}2`]);
    await expect(monitoring.deleteMetricDescriptor(request)).rejects.toThrow('NOT_FOUND');
  });
});
