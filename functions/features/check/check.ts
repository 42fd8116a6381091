import { type MachineTypes, machineTypeByName } from '../../analysis/machines/machine-type.js';
import type { Pool } from '../../analysis/pools.js';
import { lookUpMachineTypes } from '../../inventory/machine-types.js';
import type { QuotaQuery } from '../../inventory/query.js';
import { GLOBAL } from '../../quota/quota.js';
import type { Run } from '../../run/run.js';
import { needOf, type ResourceNeed } from './needs.js';
import type { PlacedDemand } from './placed.js';
import type { PlaceDefaults } from './plan/places.js';
import type { Plan } from './plan/plan.js';
import { Resources } from './plan/resource.js';
import type { ProjectQuotas } from './project-quotas.js';
import { named, namesIn, queryFor, readProjects } from './read.js';
import { findRegionsWithRoom } from './regions-with-room.js';
import type { Resolve } from './tally.js';
import { type JudgedQuota, type Judgement, judge } from './verdict.js';

export interface CheckRequest {
  readonly plan: Plan;
  readonly defaults: PlaceDefaults;
  readonly isAtMaximum: boolean;
  /** Its regions are where room is sought for what does not fit. The plan says what is read. */
  readonly query: QuotaQuery;
  readonly onProject?: () => void;
}

export interface CheckedQuota extends JudgedQuota {
  /** For a regional quota that does not fit: where the same need would, most room first. */
  readonly otherRegions?: readonly string[];
}

export interface Check extends Judgement {
  readonly quotas: readonly CheckedQuota[];
}

/** Works out what a plan needs, reads the quotas that it touches, and compares them. */
export async function checkPlan(run: Run, request: CheckRequest): Promise<Check> {
  const { plan, isAtMaximum, query } = request;
  const needs = await needsOf(run, request);
  const projects = await readTouched(run, request, needs);
  const judgement = judge(plan, needs, resolverFor(projects), isAtMaximum);

  const short = judgement.quotas.filter(
    ({ verdict, location }) => verdict === 'does-not-fit' && location !== GLOBAL,
  );
  const found = await findRegionsWithRoom(run, query, short);
  run.failures.logTheRest();
  const regions = new Map(
    short.map((one, index) => [one, found[index]?.map(({ region }) => region)]),
  );
  const quotas = judgement.quotas.map((one) => ({ ...one, otherRegions: regions.get(one) }));
  return { ...judgement, quotas };
}

export function resolverFor(projects: ReadonlyMap<string, ProjectQuotas>): Resolve {
  const known = new Map<string, ReturnType<Resolve>>();
  return ({ project, region, pool }) => {
    const key = `${project} ${region} ${pool.key}`;
    const quotas = known.get(key) ?? projects.get(project)?.resolve(pool, region) ?? [];
    known.set(key, quotas);
    return quotas;
  };
}

const demandsOf = ({ before, after, atMaximum, during }: ResourceNeed): PlacedDemand[] =>
  before.concat(after, atMaximum, ...during);

/** The rules are pure, so a first run can show which machine types to look up. */
async function needsOf(
  run: Run,
  { plan, defaults, isAtMaximum }: CheckRequest,
): Promise<ResourceNeed[]> {
  const resources = new Resources(plan, defaults);
  const projectsByName = new Map<string, string[]>();
  const byName = plan.changes.map((change) => {
    const names = new Set<string>();
    const noting: MachineTypes = (name) => {
      names.add(name);
      return machineTypeByName(name);
    };
    const need = needOf(change, resources, noting);
    const project = need && (isAtMaximum || !need.isUntouched) && demandsOf(need)[0]?.project;
    if (project) for (const name of names) projectsByName.set(name, [project]);
    return { change, need: names.size === 0 ? need : undefined, hasMachines: names.size > 0 };
  });
  const machineTypes = await lookUpMachineTypes(run, projectsByName);
  return byName.flatMap(
    ({ change, need, hasMachines }) =>
      (hasMachines ? needOf(change, resources, machineTypes) : need) ?? [],
  );
}

async function readTouched(
  run: Run,
  { query, isAtMaximum, onProject }: CheckRequest,
  needs: readonly ResourceNeed[],
): Promise<Map<string, ProjectQuotas>> {
  const [ids, regions, pools] = [new Set<string>(), new Set<string>(), new Map<string, Pool>()];
  for (const need of needs.filter(({ isUntouched }) => isAtMaximum || !isUntouched)) {
    for (const { project, region, pool } of demandsOf(need)) {
      ids.add(project);
      pools.set(pool.key, pool);
      for (const { isGlobal } of pool.names) regions.add(isGlobal ? GLOBAL : region);
      if (pool.isPerNetwork) regions.add(region);
    }
  }
  const projects = new Map<string, ProjectQuotas>();
  const touched = { ...queryFor(query, namesIn(pools.values())), regions: [...regions] };
  await readProjects(run, named(ids), touched, (quotas) => {
    onProject?.();
    projects.set(quotas.id, quotas);
  });
  return projects;
}
