import { beforeAll, describe, expect, it } from 'vitest';
import { describeWith } from '../support/tools.js';
import type { Deployment } from './support/deployment.js';
import { DAY, every, HOUR, health, projectsUp, storedLate } from './support/points.js';
import { conditionOf, expectIncidents, expectResult } from './support/promtool.js';
import { deploy } from './support/terraform.js';

const SECOND = 1 / 60;
const FIRST = ['shop', 'blog'];
const SHARD = ['till', 'shelf', 'van'];

const SCHEDULES = [
  { schedule: 'fast', interval: 5, step: 1, stopsAfter: 41, judgedAfter: 42 },
  { schedule: 'default', interval: HOUR, step: 1, stopsAfter: 151, judgedAfter: 45 },
  { schedule: 'daily', interval: DAY, step: 5, stopsAfter: DAY + 65, judgedAfter: 45 },
];

describeWith(['terraform', 'providers', 'promtool'], 'alerts on the monitor', () => {
  let deployment: Deployment;
  beforeAll(async () => {
    const quota_config = { discovery_root: ['folders/1', 'folders/2'] };
    const variables = {
      quota_config,
      schedules: {
        fast: { schedule_config: '*/5 * * * *', quota_config },
        daily: { schedule_config: '0 0 * * *', quota_config },
        trial: { quota_config: { dry_run: true } },
      },
    };
    ({ deployment } = await deploy({ deployment: variables }, { command: 'plan' }));
  });

  it('look back no further than the 25 hours that Monitoring allows', () => {
    const minutes = (query: string, pattern: RegExp) =>
      Math.max(0, ...[...query.matchAll(pattern)].map(([, a, b]) => Number(a) + Number(b ?? 0)));

    const lookbacks = deployment.all('google_monitoring_alert_policy').map((policy) => {
      const { query, duration } = conditionOf(policy);
      const selector = minutes(query, /\[(\d+)m\](?: offset (\d+)m)?/g);
      return selector + minutes(query, /\[(\d+)m:/g) + Number.parseInt(duration, 10) / 60;
    });

    expect(Math.max(...lookbacks)).toBe(25 * HOUR);
  });

  it('wait no longer than the 24 hours that Monitoring allows', () => {
    const policies = deployment.all('google_monitoring_alert_policy');
    const seconds = policies.map((policy) => Number.parseInt(conditionOf(policy).duration, 10));
    expect(Math.max(...seconds)).toBe(60 * DAY);
  });

  it('do not wait for a dry run', () => {
    const policies = deployment.all('google_monitoring_alert_policy');
    expect(JSON.stringify(policies)).not.toContain('trial');
  });

  describe.each(SCHEDULES)('every $interval minutes', (timing) => {
    const { schedule, interval, step, stopsAfter, judgedAfter } = timing;
    const labels = { schedule };
    const policy = (title: string) => deployment.policy(`schedule ${schedule} ${title}`);
    const runs = (first: number, last: number) =>
      every(interval, first * interval, last * interval);
    const total = (minutes: number[]) => health('projects', minutes, 5, labels);
    const up = (projects: string[], minutes: number[]) => projectsUp(projects, minutes, 1, labels);
    const complete = (minutes: number[]) => [
      ...total(minutes),
      ...up([...FIRST, ...SHARD], minutes),
    ];

    describe('stopped', () => {
      const stopped = () => policy('has stopped reporting');
      const incident = { labels: { monitored_resource: 'global', schedule } };

      it('is quiet from the first apply, though the first run is a whole interval away', () =>
        expectIncidents(stopped(), { points: total(runs(1, 3)), until: 4 * interval, step }, []));

      it('fires after a grace period if the schedule never runs, whatever others do', () => {
        const points = health('projects', runs(0, 3), 5, { schedule: 'cli' });
        return expectIncidents(stopped(), { points, until: interval + HOUR, step }, [
          { ...incident, opens: Math.min(interval + 15, DAY) },
        ]);
      });

      it('fires if the function has never written anything', () =>
        expectIncidents(stopped(), { points: [], until: interval + HOUR, step }, [
          { ...incident, opens: Math.min(interval + 15, DAY) },
        ]));

      it('stays open through a long outage, and closes at the next run', () => {
        const points = total([0, 2 * DAY]);
        return expectIncidents(stopped(), { points, until: 2 * DAY + 15, step }, [
          { ...incident, opens: stopsAfter, closes: 2 * DAY },
        ]);
      });

      it('sees a point that was stored at the end of a nine-minute run', () => {
        const points = storedLate(10, total([0]));
        return expectResult(conditionOf(stopped()).query, { points, at: [10, 12] }, []);
      });
    });

    it.each([
      ['cannot read some projects', 'project_up', 'project'],
      ['cannot list some folders', 'discovery_up', 'root'],
    ])('"%s" is one incident until a run succeeds', (title, metric, label) => {
      const points = ['a', 'b'].flatMap((id) => [
        ...health(metric, [0, 3 * interval], 1, { schedule, [label]: id }),
        ...health(metric, runs(1, 2), 0, { schedule, [label]: id }),
        ...health(metric, runs(0, 3), 0, { schedule: 'removed', [label]: id }),
      ]);
      return expectIncidents(policy(title), { points, until: 3 * interval + 30, step }, [
        { labels, opens: interval, closes: 3 * interval },
      ]);
    });

    it('a setting that selects nothing is one incident until a run has sound settings', () => {
      const points = [
        ...health('settings_up', [0, 3 * interval], 1, labels),
        ...health('settings_up', runs(1, 2), 0, labels),
        ...health('settings_up', runs(0, 3), 0, { schedule: 'cli' }),
      ];
      return expectIncidents(
        policy('has a setting that selects nothing'),
        { points, until: 3 * interval + 30, step },
        [{ labels, opens: interval, closes: 3 * interval }],
      );
    });

    describe('missing projects', () => {
      const missing = () => policy('is missing projects');
      const until = 3 * interval + HOUR;

      it('fires for a lost shard whose projects reported a run ago, until a whole run', async () => {
        const lossy = runs(1, 2);
        const points = [...complete([0, 3 * interval]), ...total(lossy), ...up(FIRST, lossy)];
        const opens = interval + judgedAfter;

        await expectIncidents(missing(), { points, until, step }, [
          { labels, opens, closes: 3 * interval + judgedAfter },
        ]);
        await expectResult(conditionOf(missing()).query, { points, at: [opens] }, [
          { labels, value: SHARD.length },
        ]);
      });

      it('fires when no project reports at all', () =>
        expectIncidents(missing(), { points: total(runs(0, 12)), until, step }, [
          { labels, opens: judgedAfter },
        ]));

      it('is quiet while shards are up to 40 minutes in flight', () => {
        const minutes = runs(0, 12);
        const points = [
          ...storedLate(1, [...total(minutes), ...up(FIRST, minutes)]),
          ...storedLate(40, up(SHARD, minutes)),
        ].filter((point) => point.minute <= until);
        const at = every(3, interval, interval + HOUR);
        return expectResult(conditionOf(missing()).query, { points, at }, []);
      });

      // Each straddles the edge of a time slice, which is where one run could look like two halves.
      const edge = interval + 3;
      it.each([
        [
          'a double fire whose writes interleave',
          [
            ...total([edge + 2 * SECOND]),
            ...up(FIRST, [edge + 2 * SECOND]),
            ...up(SHARD, [edge - SECOND]),
          ],
        ],
        [
          'a double fire whose second run overtakes the shards of the first',
          [...total([edge - SECOND]), ...up(FIRST, [edge - SECOND]), ...complete([edge + 1])],
        ],
        [
          'a run that asked for redelivery',
          [
            ...total([edge - 9 * SECOND]),
            ...up(FIRST, [edge - 9 * SECOND]),
            ...complete([edge + SECOND]),
          ],
        ],
        [
          'fewer projects than before',
          [...health('projects', [edge], FIRST.length, labels), ...up(FIRST, [edge])],
        ],
      ])('is quiet after %s', (_, second) => {
        const points = [...complete([0]), ...second];
        return expectIncidents(missing(), { points, until: interval + 2 * HOUR, step }, []);
      });
    });
  });

  it('make one incident of a grant lost on 300 projects', () => {
    const projects = Array.from({ length: 300 }, (_, i) => `project-${i}`);
    const points = [...projectsUp(projects, [0], 0), ...projectsUp(FIRST, [0])];
    const { query } = conditionOf(deployment.policy('default cannot read some projects'));

    return expectResult(query, { points, at: [5] }, [
      { labels: { schedule: 'default' }, value: 300 },
    ]);
  });

  it('forgive an hourly schedule one missed run', () => {
    const points = health('projects', [0, HOUR, 3 * HOUR, 4 * HOUR], 5);
    const stopped = deployment.policy('default has stopped reporting');
    return expectIncidents(stopped, { points, until: 5 * HOUR }, []);
  });
});
