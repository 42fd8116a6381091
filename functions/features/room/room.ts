import { FAMILIES } from '../../analysis/machines/families.js';
import { GPU_QUOTAS } from '../../analysis/machines/gpus.js';
import type { MachineTypes } from '../../analysis/machines/machine-type.js';
import { nameForSelector, type QuotaName } from '../../analysis/pools.js';
import { ConfigError, quote } from '../../config/error.js';
import { Discovery, type Target } from '../../inventory/discovery/targets.js';
import { lookUpMachineTypes } from '../../inventory/machine-types.js';
import type { Query } from '../../inventory/query.js';
import { recordBadSetting } from '../../inventory/settings/report.js';
import { KNOWN_QUOTAS } from '../../quota/known-names.js';
import { nearest } from '../../quota/nearest.js';
import { GLOBAL } from '../../quota/quota.js';
import { partsOf, selectorOf, selects } from '../../quota/selector.js';
import type { Run } from '../../run/run.js';
import { roomIn } from '../check/project-quotas.js';
import { namesIn, queryFor, readProjects } from '../check/read.js';
import { machineDemands, type RoomNeed } from './needs.js';
import { CAPS, type Place, placesIn, type Wants } from './places.js';

const MAX_TYPOS = 3;
/** Compute may be off in the first. */
const PROJECTS_TO_ASK = 5;

export interface Room {
  /** Most room first. */
  readonly places: readonly Place[];
  /** Of those without room, the one that comes closest. */
  readonly closest: Place | undefined;
  readonly projects: number;
  /** The selectors that match no quota of any project. */
  readonly unmatched: readonly string[];
  /** How many projects may have room in a place where a quota is not known. */
  readonly unsureProjects: number;
  readonly isComplete: boolean;
}

/** The projects and regions where all the needs fit at once. */
export async function findRoom(
  run: Run,
  query: Query,
  needs: readonly RoomNeed[],
  onProject?: () => void,
): Promise<Room> {
  const selectors = needs.filter(({ kind }) => kind === 'quota');
  const machines = needs.filter(({ kind }) => kind === 'machine');
  const wantsBy = (machineTypes: MachineTypes): Wants => ({
    selectors,
    demands: machines.flatMap((need) => machineDemands(need, machineTypes)),
    isOffered: (region) =>
      machines.every(({ what }) => machineTypes(what)?.regions?.has(region) ?? true),
  });
  // Machine types are looked up through a project, and decide which quotas are read.
  const targets: Target[] = [];
  const discovery = new Discovery(run, query.projects, (target) => targets.push(target));
  await discovery.find();
  discovery.conclude();
  const some = targets.slice(0, PROJECTS_TO_ASK).map(({ id }) => id);
  const wants = wantsBy(
    await lookUpMachineTypes(run, new Map(machines.map(({ what }) => [what, some]))),
  );

  const pools = [...wants.demands.map(({ pool }) => pool), ...Object.values(CAPS)];
  const names = [...namesIn(pools), ...selectors.flatMap(({ what }) => namesFor(what))];
  const quotas = {
    ...queryFor(query.quotas, names),
    // Every region has `instances`, which thus shows the regions whose other quotas are not known.
    include: [...names, { name: 'instances' }].map(exactly),
    regions: [...query.quotas.regions, GLOBAL],
  };
  const places: Place[] = [];
  const unmatched = new Set(selectors.map(({ what }) => what));
  let closest: Place | undefined;
  let unsureProjects = 0;
  const badSettings = await readProjects(run, targets, quotas, (read) => {
    onProject?.();
    for (const what of unmatched)
      if (read.all.some((one) => selects(what, one))) unmatched.delete(what);
    const all = placesIn(read, wants);
    for (const place of all) {
      if (place.times >= 1 && !place.isUnsure) places.push(place);
      else if (place.times < 1 && (!closest || mostRoomFirst(place, closest) < 0)) closest = place;
    }
    const isHidden = all.length === 0 && names.some((name) => read.gapFor(name));
    if (isHidden || all.some(({ times, isUnsure }) => times >= 1 && isUnsure)) unsureProjects++;
  });

  for (const setting of badSettings) recordBadSetting(run, setting);
  run.failures.logTheRest();
  const failures = run.failures.groups.filter(({ first }) => first.step !== 'limits');
  const isComplete = failures.length === 0;
  for (const what of unmatched) refuseUnknown(what, isComplete && unsureProjects === 0);
  return {
    places: places.sort(mostRoomFirst),
    closest,
    projects: targets.length,
    unmatched: [...unmatched],
    unsureProjects,
    isComplete,
  };
}

/** A default limit names no family, so a glob finds it only through the families that we know. */
function namesFor(selector: string): QuotaName[] {
  const known = [
    ...[...FAMILIES.values()].flatMap(({ cpuQuota }) => cpuQuota ?? []),
    ...GPU_QUOTAS,
  ];
  return [
    nameForSelector(selector),
    ...known.filter((one) => one.dimension && selects(selector, one)),
  ];
}

/** In `include`, a plain word would be a prefix. */
const exactly = (name: QuotaName): string =>
  selectorOf({ ...name, dimension: name.dimension ?? '*' });

/** Compares the tightest quota, then the next: a project's cap is the same in all its regions. */
function mostRoomFirst(a: Place, b: Place): number {
  const timesAt = ({ quotas }: Place, index: number): number => {
    const quota = quotas[index];
    return quota ? (roomIn(quota) ?? Infinity) / quota.need : Infinity;
  };
  for (let index = 0; index < Math.max(a.quotas.length, b.quotas.length); index++) {
    const difference = timesAt(b, index) - timesAt(a, index);
    if (difference) return difference;
  }
  return `${a.project} ${a.location}` < `${b.project} ${b.location}` ? -1 : 1;
}

/** A typo must not pass for "no room". */
function refuseUnknown(selector: string, isCertain: boolean): void {
  const [name] = partsOf(selector);
  if (KNOWN_QUOTAS.some((known) => selects(name, { name: known }))) return;
  const near = nearest(name, KNOWN_QUOTAS, MAX_TYPOS);
  if (!isCertain && !near) return;
  const hint = near
    ? `Did you mean ${near}?`
    : 'Give a name as report --all shows it, such as gpus_per_gpu_family:nvidia_h100, or a machine type.';
  throw new ConfigError(`No project has a quota ${quote(name)}. ${hint}`);
}
