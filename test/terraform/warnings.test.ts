// Quota names that can never raise an alert. bad-variables.test.ts shows that a plan warns of them.

import { beforeAll, expect, it } from 'vitest';
import { describeWith } from '../support/tools.js';
import { callModule } from './support/terraform.js';

const DEFAULT = { regions: ['global'], services: [], included: '', excluded: '^$' };
const REGIONS = { regions: ['all'] };
const COMPUTE = { ...REGIONS, services: ['compute.googleapis.com'] };
const VERTEX = { ...REGIONS, services: ['aiplatform.googleapis.com'] };
const ALL = { ...REGIONS, services: ['all'] };

const config = (name: string, entry = {}) => ({ configs: { [name]: entry } });
const rule = (...quotas: string[]) => ({ rules: [{ quotas }] });

const UNKNOWN = 'is not the name of a known quota';
const UNREAD = 'no schedule reads';

type Case = [title: string, entries: object, schedules: object[], warning?: string];

const WARNED: Case[] = [
  ['a typo', config('netwroks'), [ALL], `alert_configs.netwroks: "netwroks" ${UNKNOWN}`],
  ['a typo in a rule', rule('networks', 'CPU:*'), [ALL], `alert_rules[0]: "cpu" ${UNKNOWN}`],
  ['the start of a name, even if silenced', config('nvidia', { enabled: false }), [ALL], UNKNOWN],
  ['a GPU family that is only a dimension', config('nvidia_h100_gpus'), [ALL], UNKNOWN],
  ['a regional quota without regions', config('cpus'), [{}], `cpus: ${UNREAD} "cpus"`],
  ['a glob of regional quotas without regions', rule('nvidia_*'), [{}], UNREAD],
  ['a global quota without global', config('networks'), [{ regions: ['us-east1'] }], UNREAD],
  ['a family without services', config('gpus_per_gpu_family'), [REGIONS], UNREAD],
  [
    'two families of one quota, once',
    rule('cpus_per_vm_family:c4', 'cpus_per_vm_family:n4'),
    [REGIONS],
    UNREAD,
  ],
  [
    'a quota whose region and service are in different schedules',
    config('gpus_per_gpu_family'),
    [REGIONS, { services: ['all'] }],
    UNREAD,
  ],
  ['a quota of a service that is not read', config('aiplatform_requests'), [COMPUTE], UNREAD],
  ['a glob of a service that is not read', rule('aiplatform_*'), [COMPUTE], UNREAD],
  ['a quota that is not included', config('cpus'), [{ ...ALL, included: '^nvidia.*$' }], UNREAD],
  ['an excluded quota', config('cpus'), [{ ...ALL, excluded: '^cpus.*$' }], UNREAD],
];

const QUIET: Case[] = [
  ['no entries', {}, [{}]],
  ['a rule without quotas', { rules: [{ projects: ['shop-*'] }] }, [{}]],
  ['a quota that one schedule reads', config('CPUS/ratio'), [{}, { regions: ['europe-*'] }]],
  ['a quota that is both global and regional', config('in_use_addresses'), [{}]],
  ['a silenced quota that is not read', config('cpus', { enabled: false }), [{}]],
  ['a silencing rule', { rules: [{ quotas: ['cpus'], enabled: false }] }, [{}]],
  ['a family with its service', rule('gpus_per_gpu_family:nvidia_h100'), [COMPUTE]],
  ['an unlisted Compute family', config('dynamic_routes_per_vpc_network'), [COMPUTE]],
  ['a quota of a service that is read', config('aiplatform_requests'), [VERTEX]],
  ['a quota of any service, with all', config('aiplatform_requests'), [ALL]],
  ['an unlisted service', config('new_api_widgets'), [{ services: ['new-api.googleapis.com'] }]],
  ['a glob of which one quota is read', rule('cpus*', 'net*'), [{}]],
  ['a glob that may match unlisted quotas', rule('aiplat*', 'dynamic_routes*'), [ALL]],
  ['a glob that may match any service', rule('*_vm_family', '*:*/per_minute'), [VERTEX]],
  ['a deployment of only dry runs', config('cpus'), []],
];

describeWith(['terraform'], 'the check of quota names', () => {
  let outputs;
  beforeAll(async () => {
    const inputs = [...WARNED, ...QUIET].map(([title, entries, schedules]) => [
      title,
      { ...entries, schedules: schedules.map((schedule) => ({ ...DEFAULT, ...schedule })) },
    ]);
    const result = await callModule('rules', Object.fromEntries(inputs));
    expect(result.errors).toEqual([]);
    outputs = result.outputs;
  });

  it.each(WARNED)('warns of %s', (title, _entries, _schedules, warning) => {
    expect(outputs[title].warnings).toEqual([expect.stringContaining(warning)]);
  });

  it.each(QUIET)('accepts %s', (title) => {
    expect(outputs[title].warnings).toEqual([]);
  });
});
