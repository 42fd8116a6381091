import { describe, expect, it } from 'vitest';
import { eventually, GLOBAL_FLAGS, inSandbox, linesOf, temporaryFile } from '../support/cli.js';
import { project, ROOT } from '../support/harness.js';

const estate = [project('shop-prod'), project('other-prod')];
const entriesIn = (stderr) => linesOf(stderr).map((line) => JSON.parse(line));

describe('run', () => {
  it('writes to PROJECT as the schedule cli, and logs JSON with one summary', async () => {
    const { cli, values, series } = await inSandbox(estate);
    const { status, stdout, stderr } = await cli(
      'run shop-prod --regions global --regions us-east1 --verbose',
    );
    expect(status).toBe(0);
    expect(
      values('cpus/usage', { project: 'shop-prod', location: 'us-east1' }).map(Number),
    ).toEqual([2]);
    expect(series('monitor/project_up')).toMatchObject([
      { project: 'shop-prod', labels: { schedule: 'cli' } },
    ]);
    expect(stdout).toContain(`stored ${series().length} of ${series().length} series`);
    expect(entriesIn(stderr).map(({ severity, summary }) => [severity, summary?.outcome])).toEqual([
      ['DEBUG', undefined],
      ['INFO', 'complete'],
    ]);
  });

  it('prints in a dry run the series that a real run stores, and their cost', async () => {
    const { cli, series } = await inSandbox(estate);
    const file = temporaryFile('{"dry_run": true, "regions": "all"}');
    const dry = await cli(['run', 'shop-prod', '--config', file]);
    expect(dry.status).toBe(0);
    expect(series()).toEqual([]);
    const lines = linesOf(dry.stdout);
    expect(lines.pop()).toMatch(/would write 16 series.*\$0\.03 a month/);
    expect(lines).toContain(
      'custom.googleapis.com/quota/cpus/ratio{project="shop-prod",location="europe-west1",quota="18/24"} 0.75',
    );

    await cli(['run', 'shop-prod', '--config', file, '--no-dry-run']);
    expect(
      series()
        .map(({ type }) => type)
        .sort(),
    ).toEqual(lines.map((line) => line.split('{')[0]).sort());
  });

  it.each([
    ['compute.projects.get', 'other-prod'],
    ['monitoring.timeSeries.create', 'shop-prod'],
  ])('exits 1 when %s is refused', async (method, target) => {
    const { cli, sandbox } = await inSandbox(estate);
    sandbox.inject({ method, target, fault: 'forbidden' });
    const { status, stderr } = await cli(`run shop-prod --discovery-root ${ROOT}`);
    expect(status).toBe(1);
    expect(entriesIn(stderr).at(-1).summary.failures).toHaveProperty('permission-denied');
  });

  it('stores what it has read on Ctrl-C, and marks the rest as down', async () => {
    const { start, sandbox, values, up } = await inSandbox(estate);
    sandbox.inject({ method: 'compute.projects.get', target: 'other-prod', fault: 'hang' });
    const { child, output, ended } = start(
      'run shop-prod --projects shop-prod,other-prod --verbose',
      { asProcess: true },
    );
    await eventually(() => expect(output.stderr).toContain('Read shop-prod'));
    child.kill('SIGINT');
    expect((await ended).status).toBe(1);
    expect(values('networks/ratio')).toEqual([0.8]);
    expect(
      Object.entries(up())
        .map(([id, value]) => `${id} ${value}`)
        .sort(),
    ).toEqual(['other-prod 0', 'shop-prod 1']);
  });

  it.each([
    ['ends itself within QUOTA_MONITOR_TIMEOUT_SECONDS', '45', 'out-of-time', [27, 45]],
    ['gives up a call that hangs when there is no time limit', '', 'timeout', [44, 60]],
  ])('%s', async (_, limit, cause, [least, most]) => {
    const { cli, sandbox } = await inSandbox(estate);
    sandbox.inject({ method: 'compute.projects.get', fault: 'hang' });
    const env = { QUOTA_MONITOR_TIMEOUT_SECONDS: limit, GOOGLE_CLOUD_PROJECT: 'shop-prod' };
    const { status, stderr } = await cli(`run --dry-run ${GLOBAL_FLAGS}`, { env });
    const { projects, failures, duration_seconds } = entriesIn(stderr).at(-1).summary;
    expect([status, projects.down, failures]).toEqual([1, 1, { [cause]: 1 }]);
    // Seconds of the test's clock, nearly all of them skipped.
    expect(duration_seconds.total).toBeGreaterThanOrEqual(least);
    expect(duration_seconds.total).toBeLessThan(most);
  });
});
