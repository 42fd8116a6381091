// "Has stopped reporting" on crons that skip days of the week. Minute 0 is midnight before a Thursday.

import { beforeAll, describe, it } from 'vitest';
import { describeWith } from '../support/tools.js';
import { DAY, every, HOUR, health } from './support/points.js';
import { expectIncidents } from './support/promtool.js';
import { type Deployments, deploy } from './support/terraform.js';

const [THURSDAY, FRIDAY, SATURDAY, , MONDAY, TUESDAY] = every(DAY, 0, 5 * DAY);
const WORKDAYS = [THURSDAY, FRIDAY, MONDAY, TUESDAY];
const until = TUESDAY + 23 * HOUR;

const CRONS = [
  {
    name: 'hourly',
    cron: '0 * * * MON-FRI',
    days: WORKDAYS,
    times: every(HOUR, 0, 23 * HOUR),
    late: 75,
  },
  {
    name: 'office',
    cron: '0 9-17 * * 1-5',
    days: WORKDAYS,
    times: every(HOUR, 9 * HOUR, 17 * HOUR),
    late: 10 * HOUR + 15,
  },
  { name: 'daily', cron: '0 6 * * 1-5', days: WORKDAYS, times: [6 * HOUR], late: 7 * HOUR + 15 },
  { name: 'weekly', cron: '0 0 * * MON', days: [MONDAY], times: [0], late: 75, closes: TUESDAY },
  {
    name: 'night',
    cron: '30 23 * * 1,5',
    days: [FRIDAY, MONDAY],
    times: [23.5 * HOUR],
    late: DAY + 45,
    closes: TUESDAY + 75,
  },
];

describeWith(['terraform', 'providers', 'promtool'], 'a cron that skips weekdays', () => {
  let deployments: Deployments;
  beforeAll(async () => {
    const schedules = Object.fromEntries(
      CRONS.map(({ name, cron }) => [name, { schedule_config: cron }]),
    );
    deployments = await deploy({ all: { schedules } }, { command: 'plan' });
  });

  const expectStopped = (schedule: string, runs: number[], incidents: object[], end = until) =>
    expectIncidents(
      deployments.all.policy(`${schedule} has stopped reporting`),
      { points: health('projects', runs, 1, { schedule }), until: end, step: 15 },
      incidents.map((incident) => ({
        labels: { monitored_resource: 'global', schedule },
        opens: 0,
        ...incident,
      })),
    );

  describe.each(CRONS)('$cron', ({ name, days, times, late, closes }) => {
    const runs = days.flatMap((day) => times.map((time) => day + time));

    it('is quiet while every run reports, though ten minutes late', () =>
      expectStopped(
        name,
        runs.map((run) => run + 10),
        [],
      ));

    it("alerts 75 minutes after Monday's first run is missed", () =>
      expectStopped(
        name,
        runs.filter((run) => run < MONDAY),
        [{ opens: MONDAY + late, ...(closes && { closes }) }],
      ));
  });

  it('closes an open incident when the skipped days begin', () =>
    expectStopped('hourly', [0], [{ opens: 165, closes: SATURDAY }], MONDAY + HOUR));
});
