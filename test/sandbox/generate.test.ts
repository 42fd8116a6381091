import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { projectsBelow } from '../../functions/sandbox/estate.js';
import { generateEstate, ORGANIZATION, UNLIMITED } from '../../functions/sandbox/index.js';
import { valueToday } from './reading.js';

const quotasOf = (project) => [project.global, ...Object.values(project.regions)].flat();
const monitored = (estate) => estate.projects.filter((project) => project.global);

test('the seed decides the organization', () => {
  const generate = (seed) => JSON.stringify(generateEstate({ projects: 2, seed }));
  expect(new Set([7, 7].map(generate)).size).toBe(1);
  expect(new Set([7, 8].map(generate)).size).toBe(2);
});

test("a seed's projects and Compute quotas stay the same, so that benchmarks compare", () => {
  const { folders, projects } = generateEstate({ projects: 60, seed: 7 });
  const fields = ['id', 'number', 'parent', 'labels', 'global', 'regions'];
  const text = JSON.stringify([folders, projects.map((one) => fields.map((field) => one[field]))]);
  expect(createHash('sha256').update(text).digest('hex')).toMatch(/^b2ca9a5fdcb744a2/);
});

test('every project has the size of a real one, and little of it in use', () => {
  const projects = monitored(generateEstate({ projects: 40 }));
  expect(projects).toHaveLength(40);
  for (const project of projects) {
    const quotas = quotasOf(project);
    const unlimited = quotas.filter((quota) => quota.limit === UNLIMITED);
    expect(quotas).toHaveLength(46 + 42 * 112);
    expect(unlimited.length / quotas.length).toBeCloseTo(0.2, 1);
    expect(quotas.filter((quota) => quota.usage > 0).length).toBeOneOf([45, 46]);
    expect(quotas.filter((quota) => quota.usage > quota.limit)).toEqual([]);
  }
});

test('the demo has short ids, a few full quotas and two projects to leave out', () => {
  const estate = generateEstate();
  const ratios = monitored(estate)
    .flatMap(quotasOf)
    .map(({ usage, limit }) => usage / limit);
  const c4 = estate.projects[0].builtin.filter((series) => series.labels.vm_family === 'C4');
  const [usage, limit] = c4.map(valueToday);

  expect(monitored(estate).filter(({ id }) => id.length <= 16)).toHaveLength(12);
  expect(ratios.filter((ratio) => ratio > 0.95)).toHaveLength(1);
  expect(ratios.filter((ratio) => ratio > 0.8)).toHaveLength(4);
  expect(usage / limit).toBe(0.96);
  expect(estate.projects.slice(12)).toMatchObject([
    { id: expect.stringMatching(/^sys-\d{26}$/) },
    { state: 'DELETE_REQUESTED' },
  ]);
});

test('a quota that both sources report has the same usage in each', () => {
  for (const { builtin, regions } of monitored(generateEstate())) {
    const { resource, points } = builtin.find(
      ({ labels }) => labels.quota_metric === 'compute.googleapis.com/cpus' && !labels.limit_name,
    );
    const cpus = regions[resource.labels.location].find(({ metric }) => metric === 'CPUS');
    expect(valueToday({ points })).toBe(cpus.usage);
  }
});

test('10,000 projects are distinct, below the organization, and share their quotas', () => {
  const estate = generateEstate({ projects: 10_000 });
  const distinct = (field) => new Set(monitored(estate).map((project) => project[field])).size;
  expect([distinct('id'), distinct('number')]).toEqual([10_000, 10_000]);
  for (const field of ['regions', 'builtin', 'quotaInfos']) expect(distinct(field)).toBe(36);
  expect(monitored(estate).filter(({ id }) => !/^[a-z][a-z0-9-]{5,29}$/.test(id))).toEqual([]);
  expect(projectsBelow(estate, ORGANIZATION)).toHaveLength(10_002);
  expect(estate.folders).toHaveLength(200);
  expect(estate.folders.some(({ parent }) => parent !== ORGANIZATION)).toBe(true);
});
