import { machineUses } from '../../analysis/machines/machine.js';
import type { MachineTypes } from '../../analysis/machines/machine-type.js';
import { poolOf } from '../../analysis/pools.js';
import { type Demand, demandsIn, doubtsIn, take, times } from '../../analysis/uses.js';
import { ConfigError, quote } from '../../config/error.js';

const NEED = /^([a-z0-9_*?-]{1,100}(?::[\w*?./-]{1,200})?)=(\d{1,12})$/;
const MAX_NEEDS = 50;
const INSTANCES = poolOf([{ name: 'instances' }], { isOptional: true });

/** `SELECTOR=AMOUNT` or `MACHINE_TYPE=COUNT`. */
export interface RoomNeed {
  readonly kind: 'quota' | 'machine';
  readonly what: string;
  readonly amount: number;
}

export function parseNeeds(texts: readonly string[]): RoomNeed[] {
  if (texts.length > MAX_NEEDS) throw new ConfigError(`Give at most ${MAX_NEEDS} needs.`);
  return texts.map((text) => {
    const [, what, amount] = NEED.exec(text.trim().toLowerCase()) ?? [];
    if (!what || Number(amount) === 0) {
      const hint = text.includes('=') ? '' : ' Name projects with --projects.';
      throw new ConfigError(
        `${quote(text)} is not a need. Give SELECTOR=AMOUNT or MACHINE_TYPE=COUNT with a whole number above 0, such as n2_cpus=500 or a3-highgpu-8g=4.${hint}`,
      );
    }
    // No quota's name has a hyphen, and every machine type's has.
    return { kind: /^[^:]*-/.test(what) ? 'machine' : 'quota', what, amount: Number(amount) };
  });
}

/** What on-demand VMs of one type take, without their disks and addresses. */
export function machineDemands({ what, amount }: RoomNeed, machineTypes: MachineTypes): Demand[] {
  const machine = machineUses({ type: what, gpus: [], localSsdGb: 0, isSpot: false }, machineTypes);
  const [doubt] = doubtsIn(machine);
  if (doubt) {
    throw new ConfigError(
      `Cannot work out what ${what} needs. ${doubt.reason} Check the name, or give quotas instead, such as n2_cpus=500.`,
    );
  }
  return demandsIn(times(amount, [...machine, ...take(INSTANCES)]));
}
