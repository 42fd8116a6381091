import {
  allocationQuota,
  familyQuota,
  MODEL_REQUESTS,
  modelRate,
  quotaInfo,
} from '../../functions/sandbox/index.js';
import { inSandbox } from './cli.js';
import { project, quota } from './harness.js';
import { growingTo, twin } from './history.js';

export const SHOP = 'shop-prod';
export const EMAIL = '--email me@example.com';
export const CPUS_ID = 'CPUS-per-project-region';
export const MODEL_RATE = `aiplatform_${MODEL_REQUESTS.quota}`;
export const method = (verb) => `cloudquotas.quotaPreferences.${verb}`;

const REGIONS = ['europe-west1', 'us-east1', 'us-east4'];

export const computeInfo = (metric, quotaId, value, more = {}) =>
  quotaInfo({
    metric: `compute.googleapis.com/${metric}`,
    quotaId,
    value,
    ...(quotaId.endsWith('-region') && { dimensions: ['region'], locations: REGIONS }),
    ...more,
  });

export const INFOS = [
  computeInfo('cpus', CPUS_ID, 8, {
    overrides: [{ dimensions: { region: 'europe-west1' }, value: 24 }],
  }),
  computeInfo('cpus', 'CPUS-per-project-zone', -1, { dimensions: ['zone'] }),
  computeInfo('networks', 'NETWORKS-per-project', 5),
  computeInfo('ssd_total_storage', 'SSD-TOTAL-GB-per-project-region', 500),
  computeInfo('global_in_use_addresses', 'IN-USE-ADDRESSES-per-project', 4),
  computeInfo('regional_in_use_addresses', 'IN-USE-ADDRESSES-per-project-region', 8),
  computeInfo('routes', 'ROUTES-per-project', 200, { isFixed: true }),
  computeInfo('images', 'IMAGES-per-project', 100, {
    quotaIncreaseEligibility: { ineligibilityReason: 'NO_VALID_BILLING_ACCOUNT' },
  }),
  computeInfo('gpus_per_gpu_family', 'GPUS-PER-GPU-FAMILY-per-project-region', 0, {
    overrides: [{ dimensions: { gpu_family: 'NVIDIA_H100', region: 'us-east4' }, value: 64 }],
  }),
  quotaInfo({
    metric: 'iam.googleapis.com/quota/service-account-count',
    quotaId: 'ServiceAccountsPerProject',
    value: 100,
  }),
  quotaInfo({
    metric: `aiplatform.googleapis.com/${MODEL_REQUESTS.quota}`,
    quotaId: MODEL_REQUESTS.limitName,
    refreshInterval: 'minute',
    value: 5,
    locations: REGIONS,
    overrides: [{ dimensions: { base_model: 'gemini-pro', region: 'us-east1' }, value: 300 }],
  }),
];

export const shop = (overrides = {}) =>
  project(SHOP, {
    regions: {
      'europe-west1': [quota('CPUS', 18, 24), quota('E2_CPUS', 1, 24)],
      'us-east1': [quota('CPUS', 2, 8)],
      'us-east4': [quota('CPUS', 0, 8)],
    },
    builtin: [
      ...familyQuota({
        quota: 'gpus_per_gpu_family',
        family: 'NVIDIA_H100',
        location: 'us-east4',
        usage: 56,
        limit: 64,
        exceededMinutesAgo: [20, 21, 22],
      }),
      ...modelRate({ model: 'gemini-pro', location: 'us-east1', perMinute: [270, 40], limit: 300 }),
      ...allocationQuota({
        metric: 'iam.googleapis.com/quota/service-account-count',
        usage: 70,
        limits: { ServiceAccountsPerProject: 100 },
      }),
    ],
    quotaInfos: INFOS,
    ...overrides,
  });

/** Someone's request for CPUs in europe-west1, where the limit is 24. */
export const preference = (preferredValue, { granted = 24, stateDetail, ...more } = {}) => ({
  name: `projects/${SHOP}/locations/global/quotaPreferences/theirs`,
  service: 'compute.googleapis.com',
  quotaId: CPUS_ID,
  dimensions: { region: 'europe-west1' },
  quotaConfig: { preferredValue: `${preferredValue}`, grantedValue: `${granted}`, stateDetail },
  etag: 'first',
  updateTime: '2026-01-02T03:04:05Z',
  ...more,
});
export const pending = (value, more = {}) => preference(value, { reconciling: true, ...more });
export const denied = (value, more = {}) =>
  preference(value, { stateDetail: 'Quota request denied', ...more });

export async function inShop(overrides = {}, options = {}) {
  const estate = shop(overrides);
  const context = await inSandbox([estate], options);
  return {
    ...context,
    estate,
    increase: (args, more?) => context.cli(`increase ${SHOP} ${args}`, more),
    /** Files a request for the CPUs of europe-west1. */
    raise: (to, flags = '--wait 0') =>
      context.cli(`increase ${SHOP} cpus --location europe-west1 --to ${to} ${EMAIL} -y ${flags}`),
    filed: () => context.sandbox.filings.map(({ preferredValue }) => Number(preferredValue)),
  };
}

export const H100 = 'gpus_per_gpu_family:nvidia_h100';

/** The CPUs of europe-west1 fill in six days. */
export async function inGrowingShop(overrides = {}) {
  const context = await inShop({
    regions: { ...shop().regions, 'us-east4': [quota('CPUS', 0, 100)] },
    builtin: [
      ...shop().builtin,
      ...twin('cpus', 'europe-west1', growingTo(18, 1), { historySeconds: 16 * 86_400 }),
    ],
    ...overrides,
  });
  const explain = (args, options?) => context.cli(`explain ${SHOP} ${args}`, options);
  const json = async (args) => {
    const { status, stdout } = await explain(`${args} --format json`);
    return { status, ...JSON.parse(stdout) };
  };
  return { ...context, explain, json };
}
