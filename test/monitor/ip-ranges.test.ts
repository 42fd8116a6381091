import { describe, expect, it } from 'vitest';
import { DEFAULT_SUBNETS } from '../../functions/sandbox/generate/resources.js';
import { resourcesOf } from '../../functions/sandbox/index.js';
import { inSandbox } from '../support/cli.js';
import { project, ROOT, startHarness } from '../support/harness.js';
import { describeRecorded, sharedJson } from '../support/shared.js';

const ID = 'shop-prod';
const PAYLOAD = { projects: [ID], services: [] };
const { subnet, cluster } = resourcesOf(ID);
const main = (used, more) => subnet('main', 'us-east1', { '': ['10.0.0.0/24', used], ...more });
const shop = (subnetworks, clusters, rest) =>
  project(ID, { resources: { subnetworks }, clusters, ...rest });

async function run(one, payload, ...faults) {
  const harness = await startHarness([one]);
  for (const fault of faults) harness.sandbox.inject(fault);
  const result = await harness.send({ ...PAYLOAD, ...payload });
  const of = (type) => harness.valuesBy('dimension', type);
  return { ...harness, ...result, of };
}

describeRecorded('real replies', () => {
  const clustersIn = (name) => sharedJson(`recorded/resources/gke/${name}.json`).clusters;

  it('give each pod range in whole blocks', async () => {
    const { of, series } = await run(
      shop([], [...clustersIn('clusters'), ...clustersIn('clusters-pod-range-full')]),
    );
    expect(of('gke_pod_ip_addresses/usage')).toEqual({
      'gcp-cluster/gke-gcp-cluster-pods-1d08860d': 768,
      'gcp-cluster/gke-gcp-cluster-pods-714df7d8': 768,
      'gke1/gke1-secondary-range-pod': 256,
    });
    expect(series('utilization', { dimension: 'gke1/gke1-secondary-range-pod' })).toMatchObject([
      {
        labels: { location: 'europe-west4', quota_name: 'gke_pod_ip_addresses' },
        points: [{ value: 1 }],
      },
    ]);
  });

  it('without counts give no usage, and say that they cannot be judged', async () => {
    const { items } = sharedJson('recorded/resources/gke/subnetworks-aggregated.json');
    const subnets = Object.values(items).flatMap(({ subnetworks = [] }) => subnetworks);
    const { series, values, up, logs } = await run(shop(subnets), { skip_unused: false });
    expect([series('subnet_ip_addresses/usage'), up()]).toEqual([[], { [ID]: 1 }]);
    // 42 primary ranges and two for pods. The two for Services are left out.
    expect(values('monitor/unknown_limits')).toEqual([44]);
    expect(logs).toContainEqual(
      expect.objectContaining({
        severity: 'WARNING',
        message: expect.stringContaining('no usage for 44'),
      }),
    );
  });
});

describe('ip_ranges', () => {
  const ranges = {
    pods: ['10.8.0.0/20', 2560],
    'cluster-ips': ['10.9.0.0/20', 0],
    'b-services': ['10.10.0.0/20', 0],
    spare: ['10.11.0.0/20', 0],
  };
  const withGke = shop([main(250, ranges)], [cluster('main', 'us-east1', '10.8.0.0/20', 10)]);

  it('writes subnets and pod ranges, but no Service range, and needs no services', async () => {
    const { of, sandbox } = await run(withGke, { skip_unused: false });
    expect(of('subnet_ip_addresses/usage')).toEqual({
      main: 250,
      'main/pods': 2560,
      'main/spare': 0,
    });
    expect(of('subnet_ip_addresses/limit').main).toBe(256);
    expect(of('gke_pod_ip_addresses/ratio')).toEqual({ 'main/pods': 0.625 });
    const [{ fields }] = sandbox.requests.filter(
      ({ method }) => method === 'container.clusters.list',
    );
    expect(fields).toMatch(/^(?!.*masterAuth).*clusters\(/);
    expect(sandbox.requests.filter(({ method }) => method.startsWith('cloudquotas'))).toEqual([]);
  });

  it('keeps the fuller of two clusters with one name, an empty one, and pods named for a service', async () => {
    const clusters = [
      cluster('main', 'us-east1-b', '10.8.0.0/22', 3),
      cluster('main', 'us-east1-c', '10.9.0.0/16', 8),
      cluster('empty', 'us-east1', '10.10.0.0/20', 0),
    ];
    const subnets = [main(9, { 'svc-pods': ['10.11.0.0/20', 0] })];
    const { of } = await run(shop(subnets, clusters), { skip_unused: false });
    expect(of('gke_pod_ip_addresses/ratio')).toEqual({ 'main/pods': 0.75, 'empty/pods': 0 });
    expect(of('subnet_ip_addresses/usage')).toEqual({ main: 9, 'main/svc-pods': 0 });
  });

  it('makes no call if it is off, or for what exclude drops', async () => {
    const listsOf = async (payload) =>
      (await run(withGke, payload)).sandbox.requests
        .map(({ method }) => method)
        .filter((one) => /subnetworks|clusters/.test(one));
    expect(await listsOf({ ip_ranges: false, services: 'all' })).toEqual([]);
    expect(await listsOf({ exclude: 'gke_pod' })).toEqual(['compute.subnetworks.aggregatedList']);
  });

  it.each([{}, { projects: [], discovery_root: ROOT }])(
    'leaves a project without GKE up: %j',
    async (payload) => {
      const { up, severity, of } = await run(shop([main(9)]), payload);
      expect([up(), severity, of('subnet_ip_addresses/usage')]).toEqual([
        { [ID]: 1 },
        'INFO',
        { main: 9 },
      ]);
    },
  );

  describe("when GKE's API is off in a project that Google names by its number", () => {
    const offIn = (number) => {
      const message = `Kubernetes Engine API has not been used in project ${number} before or it is disabled.`;
      const body = { error: { code: 403, message, errors: [{ reason: 'accessNotConfigured' }] } };
      return { method: 'container.clusters.list', fault: { status: 403, body } };
    };
    const numbered = { ...withGke, number: '111111111111' };
    const noLookUp = { method: 'resourcemanager.projects.get', fault: 'forbidden' };

    it.each([
      ['named', {}, []],
      ['named, and Resource Manager is forbidden', {}, [noLookUp]],
      ['discovered', { projects: [], discovery_root: ROOT }, []],
    ])("is a gap only if that is the caller's: the project is %s", async (_, payload, faults) => {
      const own = await run(numbered, payload, offIn('111111111111'), ...faults);
      expect([own.up(), own.severity]).toEqual([{ [ID]: 1 }, 'INFO']);
      const hosts = await run(numbered, payload, offIn('999999999999'), ...faults);
      expect([hosts.up(), hosts.of('subnet_ip_addresses/usage').main]).toEqual([{ [ID]: 0 }, 250]);
      expect(hosts.logs[0].message).toContain(
        'enable container.googleapis.com --project=999999999999',
      );
    });

    it('fails the gate', async () => {
      const { cli, sandbox } = await inSandbox([numbered]);
      sandbox.inject(offIn('999999999999'));
      expect((await cli(`report ${ID} --fail-above 0.99`)).status).toBe(1);
    });
  });

  it("takes a default network's subnets for unused, until one has a fifth address", async () => {
    const [first, ...others] = DEFAULT_SUBNETS;
    const unused = await run(shop([first, ...others]));
    expect(unused.series('subnet_ip_addresses/usage')).toEqual([]);
    expect(unused.series('utilization', { quota_name: 'subnet_ip_addresses' })).toEqual([]);
    const used = await run(shop([main(5, { pods: ['10.8.0.0/20', 4] }), ...others]));
    expect(used.of('subnet_ip_addresses/usage')).toEqual({ main: 5, 'main/pods': 4 });
  });

  it('has explain name the reserved addresses of an unused subnet', async () => {
    const { cli } = await inSandbox([shop([main(4)])]);
    expect((await cli(`explain ${ID} subnet_ip_addresses:main`)).stdout).toContain(
      '0, but Google reserves 4 of its addresses.',
    );
  });

  it.each([
    [252, 0],
    [253, 3],
  ])('room for %i addresses in an unused /24 gives status %i', async (need, status) => {
    const { cli } = await inSandbox([shop([main(4)])]);
    expect((await cli(`room subnet_ip_addresses:main=${need} --projects ${ID}`)).status).toBe(
      status,
    );
  });

  it.each([
    ['GKE is forbidden', withGke, { method: 'container.clusters.list', fault: 'forbidden' }],
    ['a region does not answer', { ...withGke, unreachable: ['us-west1'] }],
  ])('marks the project down and writes the rest if %s', async (_, one, ...faults) => {
    const { up, of } = await run(one, {}, ...faults);
    expect([up(), of('subnet_ip_addresses/usage').main]).toEqual([{ [ID]: 0 }, 250]);
  });

  it('is a setting that selects nothing without regions', async () => {
    expect(
      (await run(withGke, { regions: 'global', ip_ranges: true })).values('monitor/settings_up'),
    ).toEqual([0]);
  });

  it.each([
    ['is widened', [subnet('main', 'us-east1', { '': ['10.0.0.0/22', 256] })], {}, [0.25]],
    ['is deleted', [], {}, [0]],
    ['is emptied', [main(4)], {}, [0]],
    ['has no count', [main(undefined)], {}, []],
    ['is not asked for', [], { ip_ranges: false, services: 'all' }, []],
  ])('closes the alert rightly on a range that %s', async (_, subnets, payload, closing) => {
    const { sandbox, clock, send, series } = await run(shop([main(256)]), { min_ratio: 0.5 });
    clock.advance(3_600_000);
    sandbox.estate = { projects: [shop(subnets)] };
    await send({ ...PAYLOAD, min_ratio: 0.5, ...payload });
    expect(
      series('utilization', { dimension: 'main' })[0].points.map(({ value }) => value),
    ).toEqual([1, ...closing]);
  });

  it('reaches the commands', async () => {
    const { cli, sandbox } = await inSandbox([withGke]);
    const flags = ID;
    const [fullest] = JSON.parse((await cli(`report ${flags} --format json`)).stdout);
    expect(fullest).toMatchObject({
      quota_name: 'subnet_ip_addresses',
      dimension: 'main',
      usage: 250,
      limit: 256,
    });
    expect((await cli(`room subnet_ip_addresses:main=7 --projects ${ID}`)).status).toBe(3);

    const explained = await cli(`explain ${ID} subnet_ip_addresses:main --location us-east1`);
    expect([explained.status, explained.stdout]).toEqual([
      0,
      expect.stringMatching(/250 \(97%\).*expand-ip-range/s),
    ]);
    expect((await cli(`increase ${ID} subnet_ip_addresses:main --to 999`)).stderr).toContain(
      'expand-ip-range',
    );

    sandbox.inject({ method: 'container.clusters.list', fault: 'forbidden' });
    expect((await cli(`doctor ${flags}`)).stdout).toMatch(
      /FAIL +Read GKE pod ranges.*clusterViewer.*ok +Read subnet ranges/s,
    );
  });
});
