// Rules and alert_configs that can never fire. bad-variables.test.ts shows that a plan warns of them.

import { beforeAll, expect, it } from 'vitest';
import { describeWith } from '../support/tools.js';
import { callModule } from './support/terraform.js';

const DEFAULT = {
  origin: '',
  projects: null,
  regions: ['global'],
  services: [],
  min_ratio: 0,
  included: '',
  excluded: '^$',
  uses: [],
};
const REGIONS = { regions: ['all'] };
const COMPUTE = { ...REGIONS, services: ['compute.googleapis.com'] };
const ALL = { ...REGIONS, services: ['all'], uses: ['rates', 'owner_label'] };

const config = (name: string, entry = {}) => ({ configs: { [name]: entry } });
const rules = (...list: object[]) => ({ rules: list });
const quotas = (...list: string[]) => rules({ quotas: list });

/** The entries, the schedules, and the one warning; none if it is left out. */
const CASES: [object, object[], string?][] = [
  [config('cpus'), [{}], '"cpus" is a regional quota, which the regions of quota_config leave out'],
  [config('CPUS/ratio'), [{}, { regions: ['europe-*'] }]],
  [config('cpus', { enabled: false }), [{}]],
  [config('networks'), [{ regions: ['us-east1'] }], 'is a global quota'],
  [config('in_use_addresses'), [{}]],
  [
    config('gpus_per_gpu_family'),
    [REGIONS],
    'only if services in a quota_config holds compute.googleapis.com',
  ],
  [config('gpus_per_gpu_family'), [COMPUTE]],
  [config('gpus_per_gpu_family'), [REGIONS, { services: ['all'] }], 'is a regional quota'],
  [config('cpu'), [ALL], 'must match a whole name, such as cpus;'],
  [config('nvidia', { enabled: false }), [ALL], 'also takes globs, such as nvidia*'],
  [
    config('nvidia_h100_gpus'),
    [ALL],
    'are dimensions of cpus_per_vm_family and gpus_per_gpu_family',
  ],
  [config('netwroks'), [ALL], 'is not the name of a known quota'],
  [config('aiplatform_online_prediction_requests'), [COMPUTE], 'holds aiplatform.googleapis.com'],
  [config('aiplatform_online_prediction_requests'), [ALL]],
  [config('new_api_widgets'), [{ services: ['new-api.googleapis.com'] }]],
  [config('dynamic_routes_per_vpc_network'), [COMPUTE]],
  [config('cpus'), [{ ...REGIONS, excluded: '^cpus.*$' }], 'is left out by include or exclude'],
  [quotas('*gpu*', 'net*'), [{}]],
  [quotas('cpus:', 'n2*', 'aiplat*', '*:*/per_minute', 'gpus_per_gpu_family:nvidia_h100'), [ALL]],
  [quotas('networks', 'nvida*'), [ALL], '"nvida*" is not the name'],
  [quotas('nvidia_*'), [{}], 'is a regional quota'],
  [quotas('cpus:c4'), [ALL], 'names a dimension of a quota that has none'],
  [quotas('aiplatform_*:*/per_minute'), [{ ...ALL, uses: [] }], 'only with rates = true'],
  [
    rules({ quotas: ['networks'], locations: ['us-east1'] }),
    [ALL],
    "or the rule's locations leave out",
  ],
  [rules({ locations: ['us-*'] }), [{}], 'no schedule reads the location "us-*"'],
  [
    rules({ locations: ['us-east1'] }),
    [{ regions: ['europe-*'] }],
    'no schedule reads the location',
  ],
  [rules({ locations: ['europe'] }), [ALL], 'no schedule reads the location'],
  [
    rules({ locations: ['us-east1-b', 'us-*', 'global', 'all'] }),
    [{ regions: ['global', 'us-east1'] }],
  ],
  [
    rules({ projects: ['shop-*', 'blog'] }),
    [{ projects: ['shop-prod'] }],
    'no schedule reads the project "blog"',
  ],
  [rules({ owners: ['retail'] }), [{}], 'no quota_config sets owner_label'],
  [rules({ warning: 0.5 }), [{ min_ratio: 0.6 }], 'its threshold (0.5) is below min_ratio (0.6)'],
  [
    rules({ projects: ['shop-prod'], warning: 0.5 }),
    [{ min_ratio: 0.6, projects: ['blog-prod'] }, {}],
  ],
  [rules({ quotas: ['cpus'], warning: 0.5 }), [{ min_ratio: 0.6 }, REGIONS]],
  [
    rules({ quotas: ['*gpu*'] }, { quotas: ['nvidia_*_gpus'], projects: ['shop'] }),
    [ALL],
    'alert_rules[1] has no effect',
  ],
  [rules({ quotas: ['nvidia_*_gpus'], projects: ['shop'] }, { quotas: ['*gpu*'] }), [ALL]],
  [
    rules({ projects: ['a-*'] }, { projects: ['b-*'] }, { projects: ['a-1', 'b-1'] }),
    [ALL],
    'alert_rules[0] or alert_rules[1]',
  ],
  [rules({ projects: ['a-*'] }, { projects: ['a-1', 'b-1'] }), [ALL]],
  [rules({ projects: ['a-?'] }, { projects: ['a-*'] }), [ALL]],
  [
    rules({ quotas: ['cpus_per_vm_family'] }, { quotas: ['cpus_per_vm_family:C4'] }),
    [ALL],
    'has no effect',
  ],
  [rules({ quotas: ['cpus_per_vm_family:C4'] }, { quotas: ['cpus_per_vm_family'] }), [ALL]],
  [{ ...quotas('cpus*'), ...config('cpus') }, [ALL], 'alert_configs.cpus has no effect'],
];

describeWith(['terraform'], 'the warning', () => {
  let outputs;
  beforeAll(async () => {
    const inputs = CASES.map(([entries, schedules], i) => [
      i,
      { ...entries, schedules: schedules.map((schedule) => ({ ...DEFAULT, ...schedule })) },
    ]);
    const result = await callModule('rules', Object.fromEntries(inputs));
    expect(result.errors).toEqual([]);
    outputs = result.outputs;
  });

  it.each(
    CASES.map(([entries, schedules, warning], i) => ({
      i,
      given: JSON.stringify([entries, schedules]),
      warning,
    })),
  )('for $given is $warning', ({ i, warning }) => {
    expect(outputs[i].warnings).toEqual(warning ? [expect.stringContaining(warning)] : []);
  });
});
