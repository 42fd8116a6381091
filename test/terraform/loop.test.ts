// From an alert to its fix: Terraform's payload and policy, the function, and the command.

import { expect, it } from 'vitest';
import { familyQuota } from '../../functions/sandbox/index.js';
import { start } from '../support/cli.js';
import { project, quota, startHarness } from '../support/harness.js';
import { growingTo, twin } from '../support/history.js';
import { computeInfo, EMAIL } from '../support/shop.js';
import { describeWith } from '../support/tools.js';
import { HOUR, storedPoints } from './support/points.js';
import { expectIncidents } from './support/promtool.js';
import { deploy } from './support/terraform.js';

const SHOP = 'shop-prod';
const location = 'us-east1';
const CONFIG = { projects: [SHOP] };

/** One that the Compute API reports, and one that only Monitoring has. Both fill in 14 days. */
const QUOTAS = [
  { project: SHOP, location, quota_name: 'cpus' },
  { project: SHOP, location, quota_name: 'cpus_per_vm_family', dimension: 'C4' },
];
const shop = () =>
  project(SHOP, {
    global: [quota('NETWORKS', 1, 5)],
    regions: { [location]: [quota('CPUS', 860, 1000)] },
    builtin: [
      ...twin('cpus', location, growingTo(860, 10)),
      ...familyQuota({ family: 'C4', location, usage: growingTo(430, 5), limit: 500 }),
    ],
    quotaInfos: [
      computeInfo('cpus', 'CPUS-per-project-region', 1000),
      computeInfo('cpus_per_vm_family', 'CPUS-PER-VM-FAMILY-per-project-region', 0, {
        overrides: [{ dimensions: { region: location, vm_family: 'C4' }, value: 500 }],
      }),
    ],
  });

describeWith(['terraform', 'providers', 'promtool'], 'the loop', () => {
  it('a growing quota alerts, is explained, is raised, and its alert clears', async () => {
    const { deployment } = await deploy({ deployment: { quota_config: CONFIG } });
    const { sandbox, clock, send } = await startHarness([shop()]);
    const env = { QUOTA_MONITOR_EMULATOR_HOST: sandbox.host };
    const cli = async (args) => {
      const { status, stdout, stderr } = await start(`${args} --format json`, { env, clock }).ended;
      expect(status, stderr).toBe(0);
      return JSON.parse(stdout);
    };

    const firstRun = clock.now();
    async function runAt(hour) {
      const publishTime = firstRun + hour * 3_600_000;
      clock.advance(Math.max(publishTime - clock.now(), 0));
      expect((await send(deployment.payloads.default, { publishTime })).severity).toBe('INFO');
    }
    function expectWarnings(until, closes?) {
      const points = storedPoints(sandbox, firstRun);
      const incidents = QUOTAS.map((labels) => ({ labels, opens: 0, ...(closes && { closes }) }));
      return expectIncidents(deployment.policy('quota warning'), { points, until }, incidents);
    }

    await runAt(0);
    await expectWarnings(HOUR / 2);

    for (const { quota_name, dimension = '' } of QUOTAS) {
      const explained = await cli(
        `explain ${SHOP} ${quota_name}:${dimension} --location ${location}`,
      );
      expect(explained).toMatchObject({ ratio: 0.86, forecast: { days: 14 }, requests: [] });
      const filed = await cli(`${explained.next.replace('quota-monitor ', '')} ${EMAIL} --yes`);
      expect(filed).toMatchObject({ filed: true, state: 'pending' });
    }

    // A pending request changes nothing.
    await runAt(1);
    await expectWarnings(1.5 * HOUR);

    sandbox.decide(SHOP, 'grant');
    expect(await cli(`requests ${SHOP}`)).toMatchObject([
      { state: 'granted' },
      { state: 'granted' },
    ]);
    await runAt(2);
    await expectWarnings(2.5 * HOUR, 2 * HOUR);
    expect(sandbox.filings).toHaveLength(2);
  });
});
