import { beforeAll, describe, expect, it } from 'vitest';
import { describeWith } from '../support/tools.js';
import {
  CPUS,
  DAY,
  daysUntilFull,
  every,
  HOUR,
  refusals,
  storedLate,
  utilization,
} from './support/points.js';
import { conditionOf, expectIncidents, expectResult } from './support/promtool.js';
import { type Deployments, deploy } from './support/terraform.js';

const hourly = every(HOUR, 0, 6 * HOUR);
const quota = (quota_name: string, labels = {}) => ({ ...CPUS, quota_name, ...labels });

const VARIANTS = {
  hourly: {},
  fiveMinutes: { schedule_config: '*/5 * * * *' },
  uneven: { schedule_config: '0 0,2,8 * * *' },
  daily: { schedule_config: '0 0 * * *' },
  tuned: {
    quota_config: { owner_label: 'team' },
    alert_configs: {
      'CPUS/ratio': { documentation: 'Ask the platform team.', labels: { team: 'platform' } },
      networks: { threshold: 1 },
      routers: { enabled: false },
    },
    notification_emails: ['ops@example.com'],
    notification_channels: ['projects/my-project/notificationChannels/pager'],
    alert_routes: { retail: { emails: ['retail@example.com', 'ops@example.com'] } },
  },
  several: {
    schedule_config: '0 0 * * *',
    schedules: {
      fast: { schedule_config: '*/5 * * * *', quota_config: { schedule_name: 'fast.v2' } },
      team: { quota_config: { metric_prefix: 'Team-a/quota.v2' } },
      retail: { quota_config: { monitoring_project: 'retail-ops' } },
    },
  },
};

describeWith(['terraform', 'providers', 'promtool'], 'quota alerts', () => {
  let deployments: Deployments;
  let warning, critical;
  beforeAll(async () => {
    const { tuned, ...others } = VARIANTS;
    deployments = { ...(await deploy({ tuned })), ...(await deploy(others, { command: 'plan' })) };
    warning = deployments.hourly.policy('quota warning');
    critical = deployments.hourly.policy('quota critical');
  });

  describe('by default', () => {
    it('open at their thresholds and close at the run that sees usage drop', async () => {
      const ratios = [0.79, 0.8, 0.94, 0.95, 1.2, 0.9, 0.5];
      const points = utilization(hourly, (minute) => ratios[minute / HOUR]);
      const story = { points, until: 7 * HOUR };

      await expectIncidents(warning, story, [{ labels: CPUS, opens: HOUR, closes: 6 * HOUR }]);
      await expectIncidents(critical, story, [{ labels: CPUS, opens: 3 * HOUR, closes: 5 * HOUR }]);
    });

    it('are one incident for each project, location, quota and dimension', () => {
      const quotas = [
        CPUS,
        { ...CPUS, project: 'blog' },
        { ...CPUS, location: 'us-east1' },
        quota('cpus_per_vm_family', { dimension: 'C4' }),
        quota('cpus_per_vm_family', { dimension: 'N4' }),
      ];
      const points = quotas.flatMap((labels) => utilization(hourly, 0.9, labels));

      return expectIncidents(
        warning,
        { points, until: 6 * HOUR },
        quotas.map((labels) => ({ labels, opens: 0 })),
      );
    });

    it('stay one incident through a missed run and a new value', () => {
      const points = [...utilization([0, HOUR], 0.85), ...utilization([3 * HOUR, 4 * HOUR], 0.9)];
      return expectIncidents(warning, { points, until: 5 * HOUR }, [{ labels: CPUS, opens: 0 }]);
    });

    it('stay open while a point is 40 minutes late', () => {
      const points = storedLate(40, utilization(hourly, 23 / 24));
      return expectResult(conditionOf(critical).query, { points, at: [40, 99, 100, 159] }, [
        { labels: CPUS, value: 95.8 },
      ]);
    });

    it('link to the quota by the name that Google has for it, or else to all quotas', () => {
      const compute = 'compute.googleapis.com';
      const metrics: [string, string, string?][] = [
        ['us-east1', 'cpus', `${compute}/cpus`],
        ['us-east1', 'n2d_cpus', `${compute}/n2d_cpus`],
        ['us-east1-b', 'nvidia_t4_gpus', `${compute}/nvidia_t4_gpus`],
        ['us-east1', 'gpus_per_gpu_family', `${compute}/gpus_per_gpu_family`],
        ['us-east1', 'ssd_total_gb', `${compute}/ssd_total_storage`],
        ['us-east1', 'in_use_addresses', `${compute}/regional_in_use_addresses`],
        ['global', 'in_use_addresses', `${compute}/global_in_use_addresses`],
        [
          'us-east1',
          'compute_hyperdisk_balanced_total_storage',
          `${compute}/hyperdisk_balanced_total_storage`,
        ],
        [
          'us-east1',
          'container_nodes_per_cluster',
          'container.googleapis.com/quota/nodes_per_cluster',
        ],
        [
          'us-east1',
          'aiplatform_custom_model_training_cpus',
          'aiplatform.googleapis.com/custom_model_training_cpus',
        ],
        ['us-east1', 'e2_cpus'],
        ['global', 'iam_quota_service_account_count'],
      ];
      return expectResult(
        conditionOf(critical).query,
        {
          points: metrics.flatMap(([location, name]) =>
            utilization([0], 1, quota(name, { location })),
          ),
          at: [1],
        },
        metrics.map(([location, name, quota_metric]) => ({
          labels: quota(name, quota_metric ? { location, quota_metric } : { location }),
          value: 100,
        })),
      );
    });
  });

  it.each(['quota critical', 'quota cpus for retail', 'quota forecast', 'quota refused requests'])(
    '"%s" says what, where, whose and what to do next',
    (title) => {
      const labels = { ...CPUS, dimension: 'C4', owner: 'retail', value: '96', quota_metric: 'M' };
      const [{ subject, content, links }] = JSON.parse(
        JSON.stringify(deployments.tuned.policy(title).documentation).replace(
          /\$\{metric(?:_or_resource)?\.label\.(\w+)\}/g,
          (_, label) => labels[label],
        ),
      );
      const [{ id }] = deployments.tuned.all('google_monitoring_dashboard');

      expect(subject).toContain('cpus C4 in shop, europe-west1');
      expect(content).toContain(
        '**cpus** C4 of project **shop** (owner: retail) in **europe-west1**',
      );
      expect(content).toContain('**96');
      expect(content).toContain('`quota-monitor explain shop cpus:C4 --location europe-west1`');
      expect(links.map(({ url }) => url)).toEqual([
        'https://console.cloud.google.com/iam-admin/quotas?project=shop&metric=M',
        `https://console.cloud.google.com/monitoring/dashboards/builder/${id}?project=my-project`,
      ]);
    },
  );

  it('a refusal is one incident, which without a closing point ends two runs after the last', () =>
    expectIncidents(
      deployments.tuned.policy('quota refused requests'),
      {
        points: [...refusals([HOUR, 2 * HOUR], 3), ...refusals([HOUR], 3, quota('routers'))],
        until: 6 * HOUR,
      },
      [{ labels: CPUS, opens: HOUR, closes: 2 * HOUR + 131 }],
    ));

  it.each([
    { variant: 'fiveMinutes', runs: every(5, 0, 30), closes: 30 + 21, step: 1 },
    { variant: 'hourly', runs: every(HOUR, 0, 180), closes: 180 + 131, step: 1 },
    { variant: 'uneven', runs: [0, 2 * HOUR, 8 * HOUR, DAY], closes: 2 * DAY + 65, step: 5 },
    { variant: 'daily', runs: [0, DAY, 2 * DAY], closes: 3 * DAY + 65, step: 5 },
  ])(
    'on the $variant schedule, stay open between runs and end once no point comes',
    async (schedule) => {
      const { variant, runs, closes, step } = schedule;
      const policy = deployments[variant].policy('quota warning');

      await expectIncidents(policy, { points: utilization(runs, 0.9), until: closes + 30, step }, [
        { labels: CPUS, opens: 0, closes },
      ]);
    },
  );

  describe('with alert_configs and alert_routes', () => {
    const points = [
      ...utilization([0], 0.76, quota('cpus')),
      ...utilization([0], 0.99, quota('cpus', { project: 'blog' })),
      ...utilization([0], 0.99, quota('cpus_all_regions', { owner: 'retail-labs' })),
      ...utilization([0], 0.99, quota('networks')),
      ...utilization([0], 1, quota('routers')),
      ...utilization([0], 0.85, quota('routes', { owner: 'retail' })),
      ...utilization([0], 0.85, quota('cpus', { project: 'till', owner: 'retail' })),
    ];

    it.each([
      ['quota warning', [quota('cpus_all_regions', { owner: 'retail-labs' })]],
      // A lower threshold keeps the critical alert, and a higher one replaces it.
      [
        'quota critical',
        [quota('cpus_all_regions', { owner: 'retail-labs' }), quota('cpus', { project: 'blog' })],
      ],
      ['quota cpus', [quota('cpus'), quota('cpus', { project: 'blog' })]],
      ['quota networks', []],
      ['quota warning for retail', [quota('routes', { owner: 'retail' })]],
      ['quota critical for retail', []],
      ['quota cpus for retail', [quota('cpus', { project: 'till', owner: 'retail' })]],
    ])('"%s" takes only its own quotas', (title, quotas) =>
      expectIncidents(
        deployments.tuned.policy(title),
        { points, until: 5 },
        quotas.map((labels) => ({ labels, opens: 0 })),
      ),
    );

    it('a silenced quota has no policy and no forecast', async () => {
      const growing = (name: string) => daysUntilFull([DAY], 4, quota(name));

      expect(() => deployments.tuned.policy('quota routers')).toThrow('0 policies');
      await expectResult(
        conditionOf(deployments.tuned.policy('quota forecast')).query,
        { points: [...growing('routers'), ...growing('cpus')], at: [DAY] },
        [{ labels: CPUS, value: 4 }],
      );
    });

    it('an override carries its documentation and labels', () => {
      const policy = deployments.tuned.policy('quota cpus');

      expect(policy.documentation[0].content).toMatch(/from 75%.*Ask the platform team\.$/s);
      expect(policy.user_labels).toMatchObject({ team: 'platform' });
    });
  });

  describe('with several schedules', () => {
    it('hold a quota that is no longer written as long as the slowest schedule needs', () =>
      expectIncidents(
        deployments.several.policy('monitor: quota warning'),
        { points: utilization([0], 0.9), until: DAY + 2 * HOUR, step: 5 },
        [{ labels: CPUS, opens: 0, closes: DAY + 65 }],
      ));

    it.each([
      ['monitor: quota warning', 'my-project', 'cpus'],
      ['(Team-a/quota.v2): quota warning', 'my-project', 'routes'],
      ['quota warning', 'retail-ops', 'networks'],
    ])('"%s" in %s sees only the series written for it', (title, project, name) => {
      const points = [
        ...utilization([0], 0.9),
        ...utilization([0], 0.9, quota('networks', { project_id: 'retail-ops' })),
        { ...utilization([0], 0.9, quota('routes'))[0], type: 'Team-a/quota.v2/utilization' },
      ];
      return expectIncidents(deployments.several.policy(title, project), { points, until: 5 }, [
        { labels: quota(name), opens: 0 },
      ]);
    });
  });
});
