import { Doubt, orDoubt } from '../../analysis/doubt.js';
import type { MachineType, MachineTypes } from '../../analysis/machines/machine-type.js';
import { type Demand, demandsIn, doubtsIn, type Uses } from '../../analysis/uses.js';
import { GLOBAL, regionOf } from '../../quota/location.js';
import type { Resource } from './plan/resource.js';
import type { Footprint, Rule } from './rules/rule.js';

export interface PlacedDemand extends Demand {
  readonly project: string;
  /** `global` for a resource that has none. */
  readonly region: string;
}

export interface PlacedUses {
  readonly demands: readonly PlacedDemand[];
  readonly doubts: readonly Doubt[];
}

/** A footprint, with each demand in its project and region. */
export interface Placed {
  readonly uses: PlacedUses;
  readonly atMaximum?: PlacedUses;
  readonly during: readonly PlacedUses[];
  readonly waitsFor?: string;
}

export const NOTHING: Placed = { uses: { demands: [], doubts: [] }, during: [] };

export function footprintAt(resource: Resource, rule: Rule, machineTypes: MachineTypes): Placed {
  const types = new Map<string, MachineType | undefined>();
  const found = orDoubt(() =>
    rule(resource, (name) => types.set(name, machineTypes(name)).get(name)),
  );
  const footprint: Footprint = found instanceof Doubt ? { uses: [found] } : found;
  const { place = resource, uses, atMaximum, during = [], waitsFor } = footprint;
  const project = orDoubt(place.project);
  const isRegional = ['location', 'zone', 'region'].some((name) => resource.values.at(name).exists);
  const region = orDoubt(() => regionOf(place.location()));

  function locate(all: Uses): PlacedUses {
    const demands: PlacedDemand[] = [];
    const doubts = doubtsIn(all);
    for (const demand of demandsIn(all)) {
      const isGlobal = demand.pool.names[0].isGlobal;
      const where = isGlobal && (!isRegional || region instanceof Doubt) ? GLOBAL : region;
      if (typeof project === 'string' && typeof where === 'string') {
        demands.push({ ...demand, project, region: where });
        continue;
      }
      for (const open of [project, where]) {
        if (!(open instanceof Doubt)) continue;
        const about = open.about === undefined ? undefined : `${open.about} ${demand.pool.key}`;
        doubts.push(new Doubt(open.reason, about, demand.amount));
      }
    }
    return { demands, doubts };
  }

  // On an update, the rule has asked for the old machine type too, which has the same doubt before.
  const notOffered = [...types]
    .filter(([, type]) => typeof region === 'string' && type?.regions?.has(region) === false)
    .map(([name]) => new Doubt('Its region does not offer its machine type.', name));
  return {
    uses: locate([...uses, ...notOffered]),
    atMaximum: atMaximum && locate(atMaximum),
    during: during.map(locate),
    waitsFor,
  };
}
