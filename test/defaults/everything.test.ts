// With no settings everything is read. Settings only narrow, and what they leave out is said.

import { describe, expect, it } from 'vitest';
import { familyQuota, modelRate, resourcesOf } from '../../functions/sandbox/index.js';
import { cli, eventually, inSandbox, linesOf, temporaryFile } from '../support/cli.js';
import { GLOBAL_ONLY, project, quota, startHarness } from '../support/harness.js';
import { growingTo, twin } from '../support/history.js';

const ID = 'host-project';
const { subnet, cluster } = resourcesOf(ID);
/** Something of each kind is full, has refused requests or is filling. */
const busy = project(ID, {
  global: [quota('NETWORKS', 1, 5)],
  regions: { 'us-east1': [quota('CPUS', 97, 100), quota('SSD_TOTAL_GB', 60, 100)] },
  clusters: [cluster('main', 'us-east1', '10.8.0.0/20', 16)],
  resources: { subnetworks: [subnet('main', 'us-east1', { '': ['10.0.0.0/24', 20] })] },
  builtin: [
    ...twin('ssd_total_storage', 'us-east1', growingTo(60, 1)),
    ...modelRate({ model: 'gemini', location: 'us-east1', perMinute: 98, limit: 100 }),
    ...familyQuota({
      quota: 'gpus_per_gpu_family',
      family: 'NVIDIA_H100',
      location: 'us-east1',
      usage: 64,
      limit: 64,
      exceededMinutesAgo: [9, 10, 65, 100],
    }),
  ],
});
const RATE = 'aiplatform_generate_content_requests_per_minute_per_project_per_base_model';
const FULL = { cpus: 0.97, gpus_per_gpu_family: 1, gke_pod_ip_addresses: 1, [RATE]: 0.98 };

const methodsCalled = ({ requests }) => [...new Set(requests.map(({ method }) => method))].sort();
const namesIn = ({ stdout }) => JSON.parse(stdout).map((row) => row.quota_name);
const notReadIn = ({ stderr }) => linesOf(stderr).filter((line) => line.includes('Not read:'));

describe('with no settings', () => {
  it('the function writes every kind of quota, the refusals and the forecast', async () => {
    const { send, valuesBy } = await startHarness([busy]);
    const { severity, summary } = await send('');
    expect(valuesBy('quota_name', 'utilization')).toMatchObject(FULL);
    expect(valuesBy('quota_name', 'days_until_full')).toEqual({ ssd_total_gb: 40 });
    // An hourly run looks back 70 minutes.
    expect(valuesBy('dimension', 'exceeded')).toEqual({ NVIDIA_H100: 3 });
    expect([severity, summary.not_read]).toEqual(['INFO', []]);
  });

  it.each([
    ['run', '0 * * * *', 'quota_name="gpus_per_gpu_family"} 3\n'],
    ['run', '0 */2 * * *', 'quota_name="gpus_per_gpu_family"} 4\n'],
    ['report', '0 */2 * * *', 'Refused requests for 2 minutes'],
  ])('%s looks back by the cron %s only if it is a run', async (command, cron, found) => {
    const { cli } = await inSandbox([busy]);
    const file = temporaryFile(JSON.stringify({ cron, dry_run: true }));
    expect((await cli(`${command} ${ID} --config ${file}`)).stdout).toContain(found);
  });

  it.each([
    ['', 'every 900 s', 2],
    ['--interval 2h', 'every 7200 s', 4],
    ['--interval 2h --lookback 20m', 'every 7200 s', 2],
  ])('serve %s exports them all, and misses no refusal', async (flags, every, minutes) => {
    const { start, clock } = await inSandbox([busy]);
    clock.skipsWaits = false;
    const { output } = start(`serve ${ID} --listen 127.0.0.1:0 ${flags}`);
    const url = await eventually(() => /http:\S+/.exec(output.stderr)[0]);
    const text = await eventually(async () => {
      const response = await fetch(url);
      expect(response.status).toBe(200);
      return response.text();
    });
    for (const name of Object.keys(FULL)) expect(text).toContain(`metric="${name.toUpperCase()}"`);
    expect(text).toMatch(/^gcp_quota_days_until_full.*SSD_TOTAL_GB.* 40$/m);
    expect(text).toMatch(new RegExp(`^gcp_quota_exceeded_minutes.* ${minutes}$`, 'm'));
    expect(output.stderr).toContain(every);
  });
});

describe('on the demo', () => {
  it.each([
    ['', 'in_use_addresses in shop-web-prod'],
    ['--all --exclude in_use_addresses', 'gke_pod_ip_addresses web/pods'],
  ])('the gate %s fails on %s', async (flags, fullest) => {
    expect(await cli(`report shop-web-prod --demo --fail-above 0.9 ${flags}`)).toMatchObject({
      status: 3,
      stderr: expect.stringContaining(`The fullest is ${fullest}`),
    });
  });

  it.each(['', '--exceeded'])('report %s has the minutes that exceeded shows', async (flag) => {
    const json = async (args) => JSON.parse((await cli(`${args} --demo --format json`)).stdout);
    const [{ minutes }] = await json('exceeded ml-training');
    const rows = await json(`report ml-training ${flag}`);
    expect([minutes, rows.flatMap((row) => row.exceeded_minutes ?? [])]).toEqual([14, [14]]);
  });
});

describe('a setting that narrows', () => {
  it.each([
    [{ regions: 'us-east1' }, '--regions us-east1', 'every location but us-east1 (see regions)'],
    [{ services: [] }, '--no-services', 'rates and refusals (see services)'],
    [{ services: 'compute.googleapis.com' }, '--services compute.googleapis.com', '(see services)'],
    [{ rates: false }, '--no-rates', 'rates (see rates)'],
    [{ exceeded: false }, '--no-exceeded', 'refusals (see exceeded)'],
    [{ ip_ranges: false }, '--no-ip-ranges', 'pod ranges (see ip_ranges)'],
    [{ forecast: false }, '--no-forecast', 'the forecast (see forecast)'],
    [{ include: 'cpus' }, '--include cpus', 'every quota but cpus (see include)'],
    [{ exclude: 'cpus' }, '--exclude cpus', 'cpus (see exclude)'],
  ])('%j means the same as %s, and is said in one line', async (keys, flags, said) => {
    const { cli } = await inSandbox([busy]);
    const file = `--config ${temporaryFile(JSON.stringify(keys))}`;
    const report = (more) => cli(`report ${ID} --format json ${more}`);
    const [byFlag, byFile, bare] = [await report(flags), await report(file), await report('')];
    expect(byFile).toEqual(byFlag);
    expect(byFlag.stdout).not.toBe(bare.stdout);
    expect([byFlag.status, notReadIn(bare)]).toEqual([0, []]);
    for (const result of [
      byFlag,
      await cli(`run ${ID} ${file}`),
      await cli(`doctor ${ID} ${file}`),
    ])
      expect(notReadIn(result)).toEqual([expect.stringContaining(said)]);
  });

  it.each(['forecast', 'exceeded', 'prepare'])(
    'is said by %s, if it has an effect',
    async (name) => {
      const { cli } = await inSandbox([busy]);
      const file = temporaryFile('{"regions": "us-*", "forecast": false, "exceeded": false}');
      expect(notReadIn(await cli(`${name} ${ID} --config ${file}`))).toEqual([
        'Not read: every location but us-* (see regions).',
      ]);
    },
  );

  it("is undone by --all if it is in the file, but not if it is a flag's", async () => {
    const { cli } = await inSandbox([busy]);
    const narrow = { regions: 'global', services: [], rates: false, ip_ranges: false };
    const report = `report ${ID} --format json --config ${temporaryFile(JSON.stringify(narrow))}`;
    expect(namesIn(await cli(report))).toEqual(['networks']);
    expect(namesIn(await cli(`${report} --all`))).toEqual(
      expect.arrayContaining(Object.keys(FULL)),
    );
    const result = await cli(`${report} --regions global --all --no-services`);
    expect([result.status, namesIn(result)]).toEqual([0, ['networks']]);
  });

  it.each([
    [{ services: [] }, 1],
    [{ regions: 'global' }, 1],
    [{ services: [], rates: true }, 0],
    [{ services: [], exceeded: true }, 0],
    [{ regions: 'global', ip_ranges: true }, 0],
  ])('%j leaves settings_up at %i', async (payload, isUp) => {
    const { send, values } = await startHarness([busy]);
    await send(payload);
    expect(values('monitor/settings_up')).toEqual([isUp]);
  });

  it("--no-services ends a file's rates and refusals, but not IP ranges or the forecast", async () => {
    const { cli } = await inSandbox([busy]);
    const file = temporaryFile('{"rates": true, "exceeded": true}');
    const result = await cli(`report ${ID} --config ${file} --no-services --format json`);
    expect([result.status, namesIn(result)[0]]).toEqual([0, 'gke_pod_ip_addresses']);
    expect(JSON.parse(result.stdout).flatMap(({ days }) => days ?? [])).toEqual([40]);
  });

  it.each(['--include iam --no-services', '--include subnet_ip_addresses --no-ip-ranges'])(
    '%s, which leaves nothing to read, does not pass a project that does not exist',
    async (flags) => {
      const { cli } = await inSandbox([busy]);
      expect((await cli(`report no-such-project ${flags}`)).status).toBe(1);
    },
  );

  it('can bring a run back to one call for the global quotas', async () => {
    const { send, sandbox } = await startHarness([busy]);
    const { summary } = await send({ ...GLOBAL_ONLY, rates: false, exceeded: false });
    expect(summary.api_calls).toEqual({
      'compute.projects.get': 1,
      'monitoring.timeSeries.create': 2,
      // Its own series, for the closing points.
      'monitoring.timeSeries.list': 1,
    });
    expect(sandbox.counts().requests).toEqual(summary.api_calls);
  });

  it.each([
    [{ include: 'nvidia, cpus' }, /^container|subnetworks/],
    [{ exclude: '*_ip_addresses:*' }, /^container|subnetworks/],
    [{ include: 'aiplatform' }, /^container|^compute/],
    [{ include: 'gke_pod_ip_addresses' }, /^cloudquotas|^compute|monitoring.*list/],
  ])('%j does not read a source whose quotas it all leaves out', async (payload, unread) => {
    const [all, narrowed] = [await startHarness([busy]), await startHarness([busy])];
    await all.send({ dry_run: true });
    const { summary } = await narrowed.send({ ...payload, dry_run: true });
    const spared = ({ sandbox }) => methodsCalled(sandbox).filter((one) => unread.test(one));
    expect(spared(all)).not.toEqual([]);
    expect([spared(narrowed), summary.outcome]).toEqual([[], 'complete']);
    expect(summary.quotas).toBeGreaterThan(0);
  });
});
