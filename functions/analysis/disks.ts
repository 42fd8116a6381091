import { type Pool, poolOf, regional } from './pools.js';

const STANDARD = regional('disks_total_gb');
const SSD = regional('ssd_total_gb');

/** By its metric, or by its limit's id. */
const hyperdisk = (kind: string, id: string): Pool =>
  poolOf([{ name: `compute_hyperdisk_${kind}_total_storage` }, { name: `${id}_total_gb` }]);

/** The pools that a disk's gigabytes count in, by its type. */
export const DISK_POOLS: ReadonlyMap<string, readonly Pool[]> = new Map([
  ['pd-standard', [STANDARD]],
  ['pd-balanced', [SSD]],
  ['pd-ssd', [SSD]],
  ['pd-extreme', [SSD]],
  ['hyperdisk-balanced', [hyperdisk('balanced', 'hdb')]],
  ['hyperdisk-balanced-high-availability', [hyperdisk('balanced', 'hdb')]],
  ['hyperdisk-extreme', [hyperdisk('extreme', 'hdx'), SSD]],
  ['hyperdisk-throughput', [hyperdisk('throughput', 'hdt'), STANDARD]],
  ['hyperdisk-ml', [hyperdisk('ml', 'hdml')]],
]);

/** A disk in two zones counts twice. */
export function copiesOf(type: string, isRegional = false): number {
  return isRegional || type.endsWith('-high-availability') ? 2 : 1;
}
