import fc from 'fast-check';
import { expect, it } from 'vitest';
import { allocationQuota, familyQuota } from '../../functions/sandbox/index.js';
import { project, quota, ROOT, startHarness } from '../support/harness.js';

const IDS = ['shop-prod', 'shop-staging', 'data-prod', 'named-one'];
const estate = {
  folders: [{ name: 'folders/20', parent: ROOT }],
  projects: IDS.map((id, index) =>
    project(id, {
      parent: [ROOT, 'folders/20', 'folders/20', 'organizations/77'][index],
      labels: { env: id.split('-')[1], team: 'web' },
      global: [quota('NETWORKS', 4, 5), quota('FIREWALLS', 9, 10)],
      builtin: [
        ...familyQuota({ family: 'C4', location: 'us-east1', usage: 96, limit: 100 }),
        ...allocationQuota({ metric: 'run.googleapis.com/jobs', usage: 5, limits: { L: 10 } }),
      ],
    }),
  ),
};
const SOUND = JSON.stringify({
  discovery_root: ROOT,
  projects: ['named-one'],
  regions: ['global', 'europe-west1', 'us-*'],
  services: ['compute.googleapis.com', 'run.googleapis.com'],
  include: ['cpus', 'firewalls', 'run_jobs'],
  exclude: ['networks'],
  project_labels: { env: ['prod', 'staging'] },
  owner_label: 'team',
});

// The domain of a service is left alone: it would draw most slips, and any there is refused outright.
const positions = [...SOUND.matchAll(/\.googleapis\.com|[\w*-]/g)].filter(
  ([text]) => text.length === 1,
);
const slip = fc.record({
  at: fc.constantFrom(...positions.map(({ index }) => index)),
  kind: fc.constantFrom('replace', 'insert', 'delete', 'swap'),
  letter: fc.constantFrom(...'aeqxz'),
});

function withSlip(text, { at, kind, letter }) {
  const [before, here, next, after] = [
    text.slice(0, at),
    text[at],
    text[at + 1],
    text.slice(at + 2),
  ];
  const middle = {
    replace: letter + next,
    insert: letter + here + next,
    delete: next,
    swap: next + here,
  };
  return before + middle[kind] + after;
}

const times = fc.constantFrom(1, 7, Infinity);
const ERRORS = ['throttled', 'unavailable', 'reset', 'hang', 'forbidden', 'vpc-sc'];
const fault = fc.oneof(
  fc.record({
    // One Compute call at a time: when both say that the API is off, the project is rightly empty.
    method: fc.constantFrom(
      'compute.regions.list',
      'monitoring.timeSeries.list',
      'monitoring.metricDescriptors.list',
      'resourcemanager.projects.get',
    ),
    target: fc.constantFrom(...IDS),
    times,
    fault: fc.constantFrom(
      ...ERRORS,
      'api-disabled',
      'billing-disabled',
      'not-found',
      'execution-errors',
    ),
  }),
  fc.record({
    method: fc.constantFrom('resourcemanager.projects.list', 'resourcemanager.folders.list'),
    target: fc.constantFrom(ROOT, 'folders/20'),
    times,
    fault: fc.constantFrom(...ERRORS),
  }),
  fc.record({
    method: fc.constant('monitoring.timeSeries.create'),
    skip: fc.nat(1),
    times,
    fault: fc.oneof(
      fc.constantFrom(...ERRORS, 'reply-lost'),
      fc.constantFrom('utilization', 'project_up', 'discovery_up', 'settings_up').map((ending) => ({
        refuseSeries: ({ type }) => (type.endsWith(ending) ? 'invalid' : undefined),
      })),
    ),
  }),
);

const utilizationIn = (harness) => harness.series('utilization').map(({ labels }) => labels);

/** The conditions of the alerts on the monitor. */
function alertsFor(harness, { project: id }) {
  const [announced] = harness.values('monitor/projects');
  return {
    stopped: announced === undefined,
    settings: harness.values('monitor/settings_up').includes(0),
    discovery: id !== 'named-one' && harness.values('monitor/discovery_up').includes(0),
    // A misspelt id is down under that id.
    project:
      harness.up()[id] === 0 ||
      Object.keys(harness.up()).some((other) => !IDS.includes(other) && harness.up()[other] === 0),
    missing: harness.values('monitor/project_up').length < announced,
  };
}

it('under any faults and a slip of one letter, each quota is stored or an alert fires', async () => {
  const calm = await startHarness(estate);
  await calm.send(SOUND);
  const expected = utilizationIn(calm);
  expect(expected).toHaveLength(IDS.length * 5);
  expect(Object.values(alertsFor(calm, expected[0]))).not.toContain(true);

  const holds = async (oneSlip, faults) => {
    const harness = await startHarness(estate);
    for (const one of faults) harness.sandbox.inject(one);
    const text = oneSlip ? withSlip(SOUND, oneSlip) : SOUND;
    await harness.send(text);
    const stored = new Set(utilizationIn(harness).map((labels) => JSON.stringify(labels)));
    const unseen = expected.filter(
      (labels) =>
        !stored.has(JSON.stringify(labels)) &&
        !Object.values(alertsFor(harness, labels)).includes(true),
    );
    expect(unseen, text).toEqual([]);
  };
  await fc.assert(
    fc.asyncProperty(fc.option(slip, { freq: 3 }), fc.array(fault, { maxLength: 3 }), holds),
    {
      seed: Number(process.env.SEED ?? 11),
      numRuns: Number(process.env.RUNS ?? 70),
      endOnFailure: true,
    },
  );
});
