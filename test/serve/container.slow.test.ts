import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { cli, eventually, inSandbox, linesOf, start } from '../support/cli.js';
import { read } from '../support/docs.js';
import { project } from '../support/harness.js';
import { run } from '../support/tools.js';
import { buildImage } from './dockerfile.js';

const MANIFEST = read('docs/examples/kubernetes.yaml');
const isRoot = process.getuid() === 0;
const AS_PROCESS_1 = ['unshare', '--pid', '--fork', '--kill-child'];
const canBeProcess1 = (await run(AS_PROCESS_1[0], [...AS_PROCESS_1.slice(1), 'true'], '.')).ok;

/** Waits for `serve` to listen, and sees to it that it ends with the test. */
async function listening({ output, child }) {
  const [, inside, outside] = await eventually(() => [
    .../process (\d+) outside (\d+)/.exec(output.stderr),
  ]);
  // A process that has changed its user no longer dies with `unshare`.
  onTestFinished(() => {
    if (child.exitCode === null) process.kill(Number(outside), 'SIGKILL');
  });
  const origin = await eventually(() => /http:\/\/[\d.:]+/.exec(output.stderr)[0]);
  return { origin, inside, outside };
}

describe("the Dockerfile's image", () => {
  let folder;
  let image;
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'quota-monitor-'));
    image = await buildImage(folder);
  }, 600_000);
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  /** The entry point, as the image's user and as process 1 where this machine allows that. */
  function entryPoint() {
    const [uid, gid] = image.USER.split(':');
    // Node may be in root's home, so it changes its user only once it has started.
    const preload = `
      import { readlinkSync } from 'node:fs';
      const outside = ${canBeProcess1} ? readlinkSync('/proc/self') : process.pid;
      if (${isRoot}) { process.setgroups([]); process.setgid(${gid}); process.setuid(${uid}); }
      process.chdir(${JSON.stringify(join(image.root, image.WORKDIR))});
      console.error('user', String(process.getuid()), 'process', String(process.pid), 'outside', String(outside));`;
    const words = image.ENTRYPOINT.map((word) =>
      word.startsWith('/') ? join(image.root, word) : word,
    );
    return {
      command: [...(canBeProcess1 ? AS_PROCESS_1 : []), ...words],
      env: { NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(preload)}` },
    };
  }

  it('has Node 24, a numeric user other than root, and no development dependency', () => {
    expect(image).toMatchObject({
      FROM: expect.stringMatching(/^node:24\b/),
      USER: expect.stringMatching(/^[1-9]\d*:[1-9]\d*$/),
    });
    const { packages } = JSON.parse(read('package-lock.json'));
    const installed = Object.keys(packages).filter((path) =>
      existsSync(join(image.root, image.WORKDIR, path)),
    );
    expect(installed).toContain('node_modules/prom-client');
    expect(installed.filter((path) => packages[path].dev)).toEqual([]);
  });

  it('prints the help when it is given no arguments', async () => {
    expect(await cli(image.CMD, entryPoint())).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('Usage: quota-monitor'),
    });
  });

  it('runs report on the demo', async () => {
    expect(await cli('report --demo', entryPoint())).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/96% .*480\/500 +checkout-prod/),
      stderr: expect.stringContaining(`user ${isRoot ? 1000 : process.getuid()} `),
    });
  });

  it("gives the guide's first output on the demo", async () => {
    const [, pattern, lines] = /\$ curl .* grep '(.*)'\n([^`]+)```/.exec(
      read('docs/prometheus.md'),
    );
    const server = start('serve --demo --listen 127.0.0.1:0', entryPoint());
    const { origin } = await listening(server);
    await eventually(async () => expect((await fetch(`${origin}/readyz`)).status).toBe(200));
    const metrics = await (await fetch(`${origin}/metrics`)).text();
    expect(linesOf(metrics).filter((line) => line.match(pattern))).toEqual(linesOf(lines));
  });

  it("serves with the Kubernetes example's arguments, passes its probes and ends on SIGTERM", async () => {
    const args = [...MANIFEST.match(/args:\n((?: +- .*\n)+)/)[1].matchAll(/^ +- (\S+)/gm)].map(
      ([, word]) => word,
    );
    const port = MANIFEST.match(/name: metrics\s+containerPort: (\d+)/)[1];
    const probes = [...MANIFEST.matchAll(/(\w+)Probe:\s+httpGet:\s+path: (\S+)\s+port: metrics/g)];
    expect([port, args.at(-1)]).toEqual([image.EXPOSE, `--listen=:${port}`]);
    expect(probes.map(([, kind]) => kind)).toEqual(['readiness', 'liveness']);

    const parent = MANIFEST.match(/--discovery-root=(\S+)/)[1];
    const harness = await inSandbox([project('shop-prod', { parent })]);
    const { command, env } = entryPoint();
    // On GKE, the metadata server names the cluster's project.
    const options = { command, env: { ...env, GOOGLE_CLOUD_PROJECT: 'shop-prod' } };
    const server = harness.start(args.with(-1, '--listen=127.0.0.1:0'), options);
    const { origin, inside, outside } = await listening(server);
    for (const [, , path] of probes) {
      await eventually(async () => expect((await fetch(origin + path)).status).toBe(200));
    }
    const metrics = await (await fetch(`${origin}/metrics`)).text();
    expect(metrics).toContain(
      'ratio{project="shop-prod",region="europe-west1",metric="CPUS"} 0.75',
    );
    expect(metrics).not.toMatch(/^\w+_up\b.* 0$/m);

    expect(inside).toBe(canBeProcess1 ? '1' : outside);
    process.kill(Number(outside), 'SIGTERM');
    expect((await server.ended).status).toBe(0);
  });
});
