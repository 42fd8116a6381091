// From Terraform's own output to a firing alert: its bundle, built as Google's buildpack does, gets
// its environment and payload, and its alerts are evaluated on what the sandbox then holds.

import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { familyQuota, startSandbox } from '../../functions/sandbox/index.js';
import { startFunction } from '../support/function-process.js';
import { project, projects, quota, ROOT } from '../support/harness.js';
import { describeWith, repository, succeed } from '../support/tools.js';
import { HOUR, type Labels, storedPoints } from './support/points.js';
import { conditionOf, expectIncidents, expectResult } from './support/promtool.js';
import { COMPUTE_API_ONLY } from './support/settings.js';
import { type Deployments, deploy } from './support/terraform.js';
import { folderWith } from './support/workspace.js';

const SCOPE = { discovery_root: ROOT, projects: [], owner_label: 'team' };
const VARIABLES = {
  quota_config: SCOPE,
  schedules: { large: { quota_config: { ...SCOPE, ...COMPUTE_API_ONLY } } },
  alert_routes: { retail: { emails: ['retail@example.com'] } },
};

const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), 'utf8'));

async function buildAsTheBuildpackDoes(bundle: string) {
  const folder = folderWith();
  const npm = (...args: string[]) =>
    succeed('npm', [...args, '--no-audit', '--no-fund', '--prefer-offline'], folder, {
      NODE_ENV: 'development',
    });
  await succeed('unzip', ['-q', bundle], folder);
  await npm('ci');
  const installed = readJson(folder, 'node_modules/.package-lock.json').packages;
  await npm('run', 'build');
  await npm('prune', '--production');
  return { built: folder, installed };
}

describeWith(['terraform', 'providers', 'promtool', 'unzip'], 'the whole chain', () => {
  let deployment: Deployments[string];
  let built: string;
  let installed: Record<string, { version: string }>;
  beforeAll(async () => {
    const files = {
      'deployment/functions/.DS_Store': 'left by an editor',
      'deployment/functions/exporter/extra.ts': "import 'prom-client';",
    };
    ({ deployment } = await deploy({ deployment: VARIABLES }, { files, realSource: true }));
    ({ built, installed } = await buildAsTheBuildpackDoes(deployment.bundle));
  }, 300_000);

  async function startDeployed(estate) {
    const sandbox = await startSandbox({ estate: { projects: estate } });
    const [{ service_config }] = deployment.all('google_cloudfunctions2_function');
    const env = service_config[0].environment_variables;
    const instance = await startFunction({ emulatorHost: sandbox.host, cwd: built, env });
    onTestFinished(async () => {
      await instance.stop();
      await sandbox.close();
    });

    // The first run is at minute 0 on the alerts' clock.
    const publishTime = Math.floor(Date.now() / 1000) * 1000;
    return {
      sandbox,
      instance,
      fire(schedule: string) {
        const job = deployment
          .all('google_cloud_scheduler_job')
          .find(({ name }) => name.endsWith(schedule));
        return instance.send(Buffer.from(job.pubsub_target[0].data, 'base64'), { publishTime });
      },
      stored: () => storedPoints(sandbox, publishTime),
    };
  }

  it('bundles the function alone, under a name that changes with its content', async () => {
    const files = (await succeed('unzip', ['-Z1', deployment.bundle], built)).trim().split('\n');
    const hash = createHash('sha256').update(readFileSync(deployment.bundle)).digest('hex');
    const [{ build_config }] = deployment.all('google_cloudfunctions2_function');

    expect(files.filter((file) => !file.startsWith('functions/'))).toEqual([
      'package-lock.json',
      'package.json',
      'tsconfig.json',
    ]);
    expect(files.filter((file) => file.startsWith('functions/')).sort()).toEqual(
      readJson(repository, 'terraform/bundle.json').files,
    );
    expect(build_config[0].source[0].storage_source[0].object).toContain(hash);
    expect(existsSync(join(built, 'node_modules/typescript'))).toBe(false);
  });

  it('installs only what the function and its build need, at the locked versions', async () => {
    const locked = readJson(repository, 'package-lock.json').packages;
    const { dependencies, devDependencies } = readJson(built, 'package.json');
    const source = await succeed('unzip', ['-p', deployment.bundle, 'functions/*'], built);
    const isImported = (name: string) => new RegExp(`'${name}['/]`).test(source);
    const unwanted = /\/(@biomejs\/biome|@google-cloud\/compute|commander|prom-client|tsx|vitest)$/;

    // A package that is listed here belongs in unbundled_packages, in bundle.tf.
    expect(Object.keys(dependencies).filter((name) => !isImported(name))).toEqual([]);
    expect(Object.keys(devDependencies)).toEqual(['@types/node', 'typescript']);
    expect(Object.keys(installed)).toContain('node_modules/typescript');
    expect(Object.keys(installed).filter((path) => unwanted.test(path))).toEqual([]);
    for (const [path, { version }] of Object.entries(installed)) {
      expect(version, path).toBe(locked[path]?.version);
    }
  });

  it('raises exactly the alerts that the estate deserves', async () => {
    const { sandbox, fire, stored } = await startDeployed([
      project('ml-training', {
        global: [],
        builtin: [
          ...familyQuota({ family: 'C4', location: 'us-east1', usage: 96, limit: 100 }),
          ...familyQuota({ family: 'N4', location: 'us-east1', usage: 10, limit: 100 }),
        ],
      }),
      project('shop-prod', { labels: { team: 'retail' }, global: [quota('NETWORKS', 4, 5)] }),
      project('locked-out', { global: [] }),
    ]);
    sandbox.inject({ method: 'compute.regions.list', target: 'locked-out', fault: 'forbidden' });
    const c4 = {
      project: 'ml-training',
      location: 'us-east1',
      quota_name: 'cpus_per_vm_family',
      dimension: 'C4',
    };
    const firing: Record<string, Labels> = {
      'quota warning': c4,
      'quota critical': c4,
      'quota warning for retail': {
        project: 'shop-prod',
        location: 'global',
        quota_name: 'networks',
        owner: 'retail',
      },
      'schedule default cannot read some projects': { schedule: 'default' },
    };

    expect((await fire('default')).status).toBe(204);

    const points = stored();
    for (const policy of deployment.policies) {
      const labels = firing[policy.conditions[0].display_name];
      await expectIncidents(policy, { points, until: HOUR }, labels ? [{ labels, opens: 0 }] : []);
    }
    const descriptors = deployment.all('google_monitoring_metric_descriptor');
    const written = sandbox.series().filter(({ type }) => !/\/(usage|limit|ratio)$/.test(type));
    expect(new Set(written.map(({ type }) => type)).size).toBeGreaterThan(5);
    for (const { type, labels, valueType } of written) {
      const declared = descriptors.find((descriptor) => descriptor.type === type);
      expect(declared, type).toMatchObject({ metric_kind: 'GAUGE', value_type: valueType });
      expect(
        declared.labels.map(({ key }) => key),
        type,
      ).toEqual(expect.arrayContaining(Object.keys(labels)));
    }
    const critical = conditionOf(deployment.policy('quota critical')).query;
    await expectResult(critical, { points, at: [1] }, [{ labels: c4, value: 96 }]);
    const silence = conditionOf(deployment.policy('default has stopped reporting')).query;
    await expectResult(silence, { points, at: [1] }, []);
  });

  it('misses the projects of a shard unless it is delivered', async () => {
    const { sandbox, instance, fire, stored } = await startDeployed(projects(520));
    const { query } = conditionOf(deployment.policy('large is missing projects'));

    await fire('large');
    await expectResult(query, { points: stored(), at: [HOUR] }, [
      { labels: { schedule: 'large' }, value: 20 },
    ]);

    for (const shard of sandbox.published) await instance.send(shard.data);
    await expectResult(query, { points: stored(), at: [HOUR] }, []);
  });
});
