import { status } from '@grpc/grpc-js';
import { expect, test } from 'vitest';
import { quotaInfo, REGIONS } from '../../functions/sandbox/index.js';
import { errorOf, ONCE, start } from './clients.js';

const parentOf = (project, service = 'compute') =>
  `projects/${project}/locations/global/services/${service}.googleapis.com`;

const GPUS = quotaInfo({
  metric: 'compute.googleapis.com/gpus_per_gpu_family',
  quotaId: 'GPUS-PER-GPU-FAMILY-per-project-region',
  value: 0,
  overrides: [
    { dimensions: { gpu_family: 'NVIDIA_L4' }, value: -1 },
    { dimensions: { region: 'us-east1' }, value: 8 },
    { dimensions: { region: 'us-east4', gpu_family: 'NVIDIA_H100' }, value: 64 },
  ],
});
const READS = quotaInfo({
  metric: 'iam.googleapis.com/read_requests',
  quotaId: 'ReadsPerUser',
  dimensions: ['user'],
  refreshInterval: 'minute',
  isFixed: true,
  value: 10,
});
const estate = { projects: [{ id: 'example-a', number: '4711', quotaInfos: [GPUS, READS] }] };

test.each(['example-a', '4711'])("lists one service's quotas in project %s", async (project) => {
  const { quotas, sandbox } = await start({ estate });
  const [found] = await quotas.listQuotaInfos({ parent: parentOf(project, 'iam') });
  expect(found).toMatchObject([
    {
      name: `${parentOf('4711', 'iam')}/quotaInfos/ReadsPerUser`,
      dimensions: ['user'],
      refreshInterval: 'minute',
      isFixed: true,
      quotaDisplayName: '',
      dimensionsInfos: [{ details: { value: '10' }, applicableLocations: ['global'] }],
    },
  ]);
  expect(sandbox.requests).toMatchObject([
    { method: 'cloudquotas.quotaInfos.list', target: 'example-a', service: 'iam.googleapis.com' },
  ]);
});

test('gets a quota, whose limits come in order of precedence', async () => {
  const { quotas } = await start({ estate });
  const [info] = await quotas.getQuotaInfo({
    name: `${parentOf('example-a')}/quotaInfos/${GPUS.quotaId}`,
  });
  const elsewhere = REGIONS.filter((region) => region !== 'us-east1');
  expect(info.dimensions).toEqual(['gpu_family', 'region']);
  expect(
    info.dimensionsInfos.map((one) => [one.dimensions, one.details.value, one.applicableLocations]),
  ).toEqual([
    [{ region: 'us-east4', gpu_family: 'NVIDIA_H100' }, '64', ['us-east4']],
    [{ region: 'us-east1' }, '8', ['us-east1']],
    [{ gpu_family: 'NVIDIA_L4' }, '-1', elsewhere],
    [{}, '0', elsewhere],
  ]);
  expect(GPUS.dimensionsInfos.at(-1).details).toEqual({});
});

test('pages, and names frozen quotas after each project that shares them', async () => {
  const quotaInfos = Object.freeze(
    Array.from({ length: 101 }, (_, index) => Object.freeze({ ...READS, quotaId: `Q${index}` })),
  );
  const numbers = ['111', '222', '33333'];
  const projects = numbers.map((number) => ({ id: `p-${number}`, number, quotaInfos }));
  const { quotas, sandbox } = await start({ estate: { projects } });
  for (const number of numbers) {
    const parent = parentOf(number, 'iam');
    const [found] = await quotas.listQuotaInfos({ parent });
    expect(found.map(({ name }) => name)).toEqual(
      quotaInfos.map(({ quotaId }) => `${parent}/quotaInfos/${quotaId}`),
    );
  }
  expect(sandbox.requests).toHaveLength(6);
});

test('a known service without quotas lists none', async () => {
  const { quotas } = await start({ estate });
  expect((await quotas.listQuotaInfos({ parent: parentOf('example-a', 'pubsub') }))[0]).toEqual([]);
});

test.each([
  ['listQuotaInfos', { parent: parentOf('example-a', 'comptue') }, 'INVALID_ARGUMENT'],
  ['listQuotaInfos', { parent: 'projects/example-a' }, 'INVALID_ARGUMENT'],
  ['listQuotaInfos', { parent: parentOf('other') }, 'PERMISSION_DENIED'],
  ['getQuotaInfo', { name: parentOf('example-a') }, 'INVALID_ARGUMENT'],
  ['getQuotaInfo', { name: `${parentOf('example-a')}/quotaInfos/ReadsPerUser` }, 'NOT_FOUND'],
])('%s of %j is %s', async (method, request, code) => {
  const { quotas } = await start({ estate });
  expect(status[(await errorOf(quotas[method](request, ONCE))).code]).toBe(code);
});

test("api-disabled names the caller's project, not the one that is read", async () => {
  const { quotas, sandbox } = await start({ estate, callerProjectNumber: '999' });
  sandbox.inject({ method: 'cloudquotas.quotaInfos.list', fault: 'api-disabled' });
  const error = await errorOf(quotas.listQuotaInfos({ parent: parentOf('example-a') }, ONCE));
  expect(error.details).toContain('Cloud Quotas API has not been used in project 999 ');
  expect(error.errorInfoMetadata).toEqual({
    service: 'cloudquotas.googleapis.com',
    consumer: 'projects/999',
  });
});

test.each(['list', 'get'])('forbidding %s takes away cloudquotas.quotas.get', async (verb) => {
  const { projects, sandbox } = await start({ estate });
  sandbox.inject({ method: `cloudquotas.quotaInfos.${verb}`, fault: 'forbidden' });
  const permissions = ['cloudquotas.quotas.get', 'compute.projects.get'];
  const [held] = await projects.testIamPermissions({ resource: 'projects/example-a', permissions });
  expect(held.permissions).toEqual(['compute.projects.get']);
});
