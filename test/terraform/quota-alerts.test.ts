import { beforeAll, describe, expect, it } from 'vitest';
import { describeWith } from '../support/tools.js';
import { CPUS, DAY, every, HOUR, projectsUp, storedLate, utilization } from './support/points.js';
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
    deployments = await deploy(VARIANTS);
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

    it('stay one incident through a missed run, a new value and a new owner', () => {
      const points = [
        ...utilization([0, HOUR], 0.85),
        ...utilization([3 * HOUR, 4 * HOUR], 0.9, { ...CPUS, owner: 'retail' }),
      ];
      return expectIncidents(warning, { points, until: 5 * HOUR }, [{ labels: CPUS, opens: 0 }]);
    });

    it('stay open while a point is 40 minutes late', () => {
      const points = storedLate(40, utilization(hourly, 23 / 24));
      return expectResult(conditionOf(critical).query, { points, at: [40, 99, 100, 159] }, [
        { labels: CPUS, value: 95.8 },
      ]);
    });

    it('name the quota and its value, and link to the page for an increase', () => {
      const [{ subject, content, links }] = critical.documentation;

      for (const text of [subject, content]) {
        for (const label of ['project', 'location', 'quota_name', 'dimension']) {
          expect(text).toContain(`\${metric_or_resource.label.${label}}`);
        }
        expect(text).toContain(`\${metric.label.value}%`);
      }
      expect(links[0].url).toBe(
        `https://console.cloud.google.com/iam-admin/quotas?project=\${metric_or_resource.label.project}`,
      );
    });
  });

  it.each([
    { variant: 'fiveMinutes', runs: every(5, 0, 30), closes: 30 + 21, step: 1 },
    { variant: 'hourly', runs: every(HOUR, 0, 180), closes: 180 + 131, step: 1 },
    { variant: 'uneven', runs: [0, 2 * HOUR, 8 * HOUR, DAY], closes: 2 * DAY + 65, step: 5 },
    { variant: 'daily', runs: [0, DAY, 2 * DAY], closes: 3 * DAY + 65, step: 5 },
  ])(
    'on the $variant schedule, stay open between runs and close once usage is 0',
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
      ['quota warning', [quota('cpus_all_regions')]],
      ['quota critical', [quota('cpus_all_regions')]],
      ['quota cpus', [quota('cpus'), quota('cpus', { project: 'blog' })]],
      ['quota networks', []],
      ['quota warning for retail', [quota('routes')]],
      ['quota critical for retail', []],
      ['quota cpus for retail', [quota('cpus', { project: 'till' })]],
    ])('"%s" takes only its own quotas', (title, quotas) =>
      expectIncidents(
        deployments.tuned.policy(title),
        { points, until: 5 },
        quotas.map((labels) => ({ labels, opens: 0 })),
      ),
    );

    it('a silenced quota has no policy and no forecast', async () => {
      const growing = (name: string) =>
        utilization(every(HOUR, 0, DAY), (minute) => 0.5 + (0.1 * minute) / DAY, quota(name));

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

    it('an owner hears of their own quotas only, and everyone else of all', () => {
      const addresses = new Map(
        deployments.tuned
          .all('google_monitoring_notification_channel')
          .map((channel) => [channel.name, channel.labels.email_address]),
      );
      const everyone = ['projects/my-project/notificationChannels/pager', 'ops@example.com'];

      for (const policy of deployments.tuned.all('google_monitoring_alert_policy')) {
        expect(policy.notification_channels.map((name) => addresses.get(name) ?? name)).toEqual(
          policy.display_name.endsWith('retail') ? [...everyone, 'retail@example.com'] : everyone,
        );
      }
    });
  });

  describe('with several schedules', () => {
    it('hold a quota as long as the slowest schedule that reads its project needs', () => {
      const [fast, both, unknown] = ['fast', 'both', 'unknown'].map((project) => ({
        ...CPUS,
        project,
      }));
      const points = [
        ...[fast, both, unknown].flatMap((labels) => utilization([0], 0.9, labels)),
        ...projectsUp(['fast', 'both'], every(5, 0, DAY), 1, { schedule: 'fast.v2' }),
        ...projectsUp(['both'], [0]),
      ];
      return expectIncidents(
        deployments.several.policy('monitor: quota warning'),
        { points, until: DAY, step: 5 },
        [
          { labels: fast, opens: 0, closes: 25 },
          { labels: both, opens: 0 },
          { labels: unknown, opens: 0 },
        ],
      );
    });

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
