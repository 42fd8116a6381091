// Rules that min_ratio would keep from firing. bad-variables.test.ts shows that they fail a plan.

import { beforeAll, expect, it } from 'vitest';
import { describeWith } from '../support/tools.js';
import { callModule } from './support/terraform.js';

const EVERYTHING = {
  regions: ['all'],
  services: ['all'],
  ip_ranges: true,
  included: '',
  excluded: '^$',
  min_ratio: 0.5,
};
const only = (start: string) => ({ include: [start], included: `^${start}.*$` });

type Case = [title: string, rule: object, schedule?: object];

const REFUSED: Case[] = [
  ['a rule for everything', {}],
  ['a critical threshold', { warning: null, critical: 0.3 }],
  ['a GPU family', { quotas: ['gpus_per_gpu_family:nvidia_h100'] }],
  ['one of several quotas', { quotas: ['cpus', 'networks'] }, { excluded: '^cpus$' }],
  ['an unlisted quota', { quotas: ['aiplatform_widgets'] }],
  ['a glob of unlisted quotas', { quotas: ['*_widgets'] }],
  ['a glob that is wider than include', { quotas: ['run_*'] }, only('run_widgets')],
  ['a project that is named', { projects: ['*-prod'] }, { projects: ['shop-prod'] }],
  ['globs of projects that overlap', { projects: ['*-prod'] }, { projects: ['shop-*'] }],
  ['projects that are partly excluded', { projects: ['ml-*'] }, { exclude_projects: ['ml-a'] }],
  ['a zone of a region that is read', { locations: ['us-east1-b'] }, { regions: ['us-east1'] }],
  ['an owner', { owners: ['ml'] }],
];

const ACCEPTED: Case[] = [
  ['a threshold at min_ratio', { warning: 0.5 }],
  ['a rule without thresholds', { warning: null }],
  ['a silencing rule', { enabled: false }],
  ['an excluded quota', { quotas: ['nvidia_l4_gpus'] }, { excluded: '^.*_gpus$' }],
  ['an excluded glob', { quotas: ['*gpu*'] }, { excluded: '^.*gpu.*$' }],
  ['a glob that is not included', { quotas: ['*gpu*'] }, only('networks')],
  ['a family without services', { quotas: ['gpus_per_gpu_family'] }, { services: [] }],
  ['a service that is not read', { quotas: ['run_*'] }, { services: ['iam.googleapis.com'] }],
  ['another project', { projects: ['ml-*'] }, { projects: ['shop-prod', 'blog-*'] }],
  ['an excluded project', { projects: ['ml-training'] }, { exclude_projects: ['ml-*'] }],
  ['another region', { locations: ['us-*'] }, { regions: ['global', 'europe-*'] }],
  ['an owner, where quotas have none', { owners: ['ml'] }, { owners: [''] }],
];

describeWith(['terraform'], 'a rule below min_ratio', () => {
  let outputs;
  beforeAll(async () => {
    const inputs = [...REFUSED, ...ACCEPTED].map(([title, rule, schedule]) => [
      title,
      {
        rules: [{ quotas: ['routers'] }, { warning: 0.3, ...rule }],
        schedules: [
          { ...EVERYTHING, min_ratio: 0.3 },
          { ...EVERYTHING, origin: 'schedules.high.', ...schedule },
        ],
      },
    ]);
    const result = await callModule('rules', Object.fromEntries(inputs));
    expect(result.errors).toEqual([]);
    outputs = result.outputs;
  });

  it.each(REFUSED)('is refused for %s', (title) => {
    expect(outputs[title].errors).toEqual([
      expect.stringContaining(
        'schedules.high.quota_config: min_ratio (0.5) is above the threshold of alert_rules[1] (0.3)',
      ),
    ]);
  });

  it.each(ACCEPTED)('is not found for %s', (title) => {
    expect(outputs[title].errors).toEqual([]);
  });
});
