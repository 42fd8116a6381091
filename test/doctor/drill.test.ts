import { expect, it } from 'vitest';
import { COMPUTE_API_FLAGS, eventually, inSandbox } from '../support/cli.js';
import { project } from '../support/harness.js';

const MINUTE = 60_000;
const estate = [project('ops-prod')];

it.each([
  ['warning', 0.81, 'notify.warning, alert_routes.ml.emails'],
  ['critical', 1, 'notify.critical'],
  ['warning --ratio 0.9', 0.9, 'alert_routes.ml.warning should'],
  ['warning --ratio 0.99', 0.99, 'notify.critical'],
])('--drill %s writes one marked point, and says who hears and when', async (flags, value, who) => {
  const { cli, series } = await inSandbox(estate);
  const { status, stdout } = await cli(`doctor ops-prod --drill ${flags} --owner ML --yes`);

  expect(series()).toMatchObject([
    {
      type: 'custom.googleapis.com/quota/utilization',
      labels: { project: 'drill', quota_name: 'drill_not_a_real_quota', owner: 'ml' },
      points: [{ value }],
    },
  ]);
  expect([status, stdout.replace(/\s+/g, ' ')]).toEqual([0, expect.stringContaining(who)]);
  expect(stdout).toMatch(/When +Within about 10 minutes.*\nEnds +By itself/s);
});

it('ends at the first run after 20 minutes, whichever projects that reads', async () => {
  const { cli, clock, series } = await inSandbox(estate);
  await cli('doctor ops-prod --drill critical --owner ml --yes');
  for (const minutes of [19, 2, 60]) {
    clock.advance(minutes * MINUTE);
    await cli('run ops-prod --regions us-east1');
  }

  const [{ points }, ...others] = series('utilization', { project: 'drill' });
  expect([points.map(({ value }) => value), others]).toEqual([[1, 0], []]);
  expect((points[1].time - points[0].time) / MINUTE).toBeCloseTo(21, 0);
});

it.each([
  ['y', 0, 1],
  ['', 1, 0],
])('asks at a terminal: %j exits with %d', async (answer, expected, written) => {
  const { start, series } = await inSandbox(estate);
  const { stdin, output, ended } = start('doctor ops-prod --drill critical', { terminal: true });
  await eventually(() => expect(output.stdout).toMatch(/notify\.critical.*\[y\/N\]/s));
  expect(series()).toEqual([]);
  stdin.write(`${answer}\n`);

  expect([(await ended).status, series().length]).toEqual([expected, written]);
});

it.each([
  ['--drill warning', 2, 'needs --yes'],
  ['--drill page --yes', 2, 'warning, critical'],
  ['--drill warning --owner a* --yes', 2, 'owner label'],
  ['--drill warning --drill critical --yes', 2, 'given twice'],
  ['--drill warning --ratio 0 --yes', 2, 'above 0'],
  ['--drill warning --ratio 0.99 --dry-run', 0, '99% raises a critical alert'],
  ['--drill critical --ratio 0.5 --dry-run', 0, '50% raises no alert'],
  ['--drill warning --regions all --dry-run', 0, '--regions has no effect on a drill'],
  ['--owner ml', 0, '--owner has no effect without --drill'],
])('doctor %s writes nothing', async (flags, expected, message) => {
  const { cli, series } = await inSandbox(estate);
  const { status, stderr } = await cli(`doctor ops-prod ${flags}`);
  expect([status, stderr, series()]).toEqual([expected, expect.stringContaining(message), []]);
});

it('fails with the fix when the point cannot be stored', async () => {
  const { cli, sandbox } = await inSandbox(estate);
  sandbox.inject({ method: 'monitoring.timeSeries.create', fault: 'forbidden' });
  expect(await cli('doctor ops-prod --drill warning --yes')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('Grant monitoring.timeSeries.create on ops-prod'),
  });
});

it('doctor warns when the series cannot be read back', async () => {
  const { cli, sandbox } = await inSandbox(estate);
  sandbox.inject({ method: 'monitoring.timeSeries.list', fault: 'forbidden' });
  expect(await cli(`doctor ops-prod ${COMPUTE_API_FLAGS}`)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(
      /warn +Read metrics back from ops-prod.*roles\/monitoring.viewer/s,
    ),
  });
});
