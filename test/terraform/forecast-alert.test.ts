import { beforeAll, expect, it } from 'vitest';
import { describeWith } from '../support/tools.js';
import { CPUS, DAY, every, HOUR, utilization } from './support/points.js';
import { conditionOf, expectIncidents, expectResult } from './support/promtool.js';
import { type Deployments, deploy } from './support/terraform.js';

// The policy's duration puts each opening one step after its query first matches.
const hourly = every(HOUR, 0, 3 * DAY);
const threeDays = { until: 3 * DAY, step: 15 };
const tenthADay = (minute: number) => 0.4 + (0.1 * minute) / DAY;
const ripple = (minute: number) => 0.004 * Math.sin(minute * 7);

describeWith(['terraform', 'providers', 'promtool'], 'the forecast alert', () => {
  let deployments: Deployments;
  let forecast;
  beforeAll(async () => {
    deployments = await deploy({
      hourly: {},
      sixHourly: { schedule_config: '0 */6 * * *', alert_forecast_days: 4.1 },
      off: { alert_forecast_days: 0 },
    });
    forecast = deployments.hourly.policy('quota forecast');
  });

  it('gives the days left', () =>
    expectResult(
      conditionOf(forecast).query,
      { points: utilization(hourly, tenthADay), at: [DAY, DAY + 59] },
      [{ labels: CPUS, value: 5 }],
    ));

  it('opens after most of a day of growth, and closes when the growth stops', () => {
    const points = utilization(hourly, (minute) => tenthADay(Math.min(minute, 2 * DAY)));
    return expectIncidents(forecast, { points, ...threeDays }, [
      { labels: CPUS, opens: 17 * HOUR + 15, closes: 2 * DAY + 6 * HOUR },
    ]);
  });

  it.each([
    ['the limit is raised', (minute: number) => tenthADay(minute) / 4, 2 * DAY + HOUR],
    ['usage drops to 0', () => 0, 2 * DAY + 135],
  ])('closes when %s', (_, later, closes) => {
    const points = utilization(hourly, (minute) => (minute > 2 * DAY ? later : tenthADay)(minute));
    return expectIncidents(forecast, { points, ...threeDays }, [
      { labels: CPUS, opens: 17 * HOUR + 15, closes },
    ]);
  });

  it.each([
    ['is noisy', (minute: number) => tenthADay(minute) + ripple(minute)],
    ['comes a unit at a time', (minute: number) => (40 + Math.floor(minute / (3 * HOUR))) / 100],
  ])('holds for growth that %s', (_, ratio) =>
    expectResult(
      `count(${conditionOf(forecast).query})`,
      { points: utilization(hourly, ratio), at: every(45, DAY, 2 * DAY) },
      [{ labels: {}, value: 1 }],
    ),
  );

  it.each<[string, number[], (minute: number) => number]>([
    ['a level quota', hourly, () => 0.79],
    ['slow growth', hourly, (minute) => 0.3 + (0.01 * minute) / DAY],
    ['a decline', hourly, (minute) => 1 - tenthADay(minute)],
    ['one step', hourly, (minute) => (minute < 30 * HOUR ? 0.2 : 0.75)],
    ['one step amid noise', hourly, (minute) => (minute < 30 * HOUR ? 0.2 : 0.75) + ripple(minute)],
    ['one step on slow growth', hourly, (minute) => (minute < DAY ? 0.2 : 0.7) + minute / 1e6],
    ['a two-hour rollout', hourly, (minute) => Math.min(0.7, Math.max(0.2, (minute - DAY) / 240))],
    ['a daily cycle', hourly, (minute) => 0.5 + 0.25 * Math.sin((2 * Math.PI * minute) / DAY)],
    ['two points', [0, HOUR], (minute) => 0.2 + minute / 300],
    ['three points', [0, HOUR, 2 * HOUR], (minute) => 0.2 + minute / 300],
    ['three points far apart', [0, 8 * HOUR, 16 * HOUR], (minute) => 0.2 + minute / 2000],
  ])('stays silent for %s', (_, runs, ratio) =>
    expectIncidents(forecast, { points: utilization(runs, ratio), ...threeDays }, []),
  );

  it('works with a run every six hours, and takes its horizon from alert_forecast_days', async () => {
    const runs = every(6 * HOUR, 0, 3 * DAY);
    const points = [
      ...utilization(runs, tenthADay),
      ...utilization(runs, (minute) => (minute < DAY ? 0.2 : 0.75), { ...CPUS, project: 'step' }),
    ];

    await expectIncidents(
      deployments.sixHourly.policy('quota forecast'),
      { points, ...threeDays },
      [{ labels: CPUS, opens: 2 * DAY + 15 }],
    );
  });

  it('is not created when it is turned off', () => {
    expect(() => deployments.off.policy('quota forecast')).toThrow('0 policies');
  });
});
