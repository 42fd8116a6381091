import { type MachineTypes, machineTypeByName } from '../../analysis/machines/machine-type.js';
import type { Pool } from '../../analysis/pools.js';
import { isRead, type ProjectQuotas } from '../../analysis/project-quotas.js';
import { roomElsewhere } from '../../analysis/room.js';
import type { Proposal } from '../../analysis/sizing.js';
import { readAllocations } from '../../inventory/allocations.js';
import { proposalsFor } from '../../inventory/catalog/limits.js';
import { lookUpMachineTypes } from '../../inventory/machine-types.js';
import { lookUpProjectIds } from '../../inventory/project-ids.js';
import type { QuotaQuery } from '../../inventory/query.js';
import { rowKey } from '../../quota/identity.js';
import { ALL, GLOBAL, selectsLocation } from '../../quota/location.js';
import type { Run } from '../../run/run.js';
import { needOf, type ResourceNeed } from './needs.js';
import type { PlacedDemand } from './placed.js';
import type { PlaceDefaults } from './plan/places.js';
import type { Plan } from './plan/plan.js';
import { Resources } from './plan/resource.js';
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
  /** For a quota that does not fit. */
  readonly proposal?: Proposal;
}

export interface CheckedPlan extends Judgement {
  readonly quotas: readonly CheckedQuota[];
}

/** A project as the plan names it, by id or by number => what was read of it. */
type Projects = ReadonlyMap<string, ProjectQuotas | undefined>;

/** Works out what a plan needs, reads the quotas that it touches, and compares them. */
export async function checkPlan(run: Run, request: CheckRequest): Promise<CheckedPlan> {
  const { plan, isAtMaximum, query } = request;
  const needs = await needsOf(run, request);
  const projects = await readTouched(run, request, needs);
  const judgement = judge(plan, needs, resolverFor(projects), isAtMaximum);
  run.failures.logTheRest();

  const shortages = judgement.quotas.flatMap(({ quota, verdict, need }) =>
    verdict === 'does-not-fit' && isRead(quota)
      ? { quota, limit: quota.limit, need: quota.usage + need }
      : [],
  );
  const proposals = new Map(
    (await proposalsFor(run, shortages)).map((one) => [rowKey(one.quota), one]),
  );
  const quotas = judgement.quotas.map((judged): CheckedQuota => {
    const proposal = proposals.get(rowKey(judged));
    const project = projects.get(judged.project);
    if (!proposal || !project || judged.location === GLOBAL) return { ...judged, proposal };
    const otherRegions = roomElsewhere(project, judged, judged.need)
      .map(({ location }) => location)
      .filter((region) => selectsLocation(query.regions, region));
    return { ...judged, proposal, otherRegions };
  });
  return { ...judgement, quotas };
}

function resolverFor(projects: Projects): Resolve {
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

/** The other regions come in the same requests, so they are read before it is known what fits. */
async function readTouched(
  run: Run,
  { query, isAtMaximum, onProject }: CheckRequest,
  needs: readonly ResourceNeed[],
): Promise<Projects> {
  const [named, touched, pools] = [new Set<string>(), new Set<string>(), new Map<string, Pool>()];
  for (const need of needs.filter(({ isUntouched }) => isAtMaximum || !isUntouched)) {
    for (const { project, region, pool } of demandsOf(need)) {
      named.add(project);
      pools.set(pool.key, pool);
      for (const { isGlobal } of pool.names) touched.add(isGlobal ? GLOBAL : region);
      if (pool.isPerNetwork) touched.add(region);
    }
  }
  const hasRegion = [...touched].some((location) => location !== GLOBAL);
  const others = query.regions.filter((one) => hasRegion && one !== GLOBAL);
  const ids = await lookUpProjectIds(run, named);
  const targets = new Set([...named].map((project) => ids.get(project) ?? project));

  const projects = new Map<string, ProjectQuotas | undefined>();
  await readAllocations(run, {
    query: { ...query, regions: [...touched, ...others.map((one) => (one === ALL ? '*' : one))] },
    pools: [...pools.values()],
    targets: [...targets].map((id) => ({ id, named: true })),
    onProject(quotas) {
      onProject?.();
      projects.set(quotas.id, quotas);
    },
  });
  for (const [number, id] of ids) projects.set(number, projects.get(id));
  return projects;
}
