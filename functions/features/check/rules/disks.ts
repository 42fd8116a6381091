import { copiesOf, DISK_POOLS } from '../../../analysis/disks.js';
import { Doubt } from '../../../analysis/doubt.js';
import { regional } from '../../../analysis/pools.js';
import { part, take, times, type Uses } from '../../../analysis/uses.js';
import { lastPartOf } from '../plan/places.js';
import type { Value } from '../plan/value.js';
import type { Rule } from './rule.js';

const EXTREME_IOPS = regional('pd_extreme_total_provisioned_iops');

export interface Disk {
  readonly type: string;
  readonly sizeGb: number | undefined;
  readonly isRegional?: boolean;
  /** The block that holds `provisioned_iops` and `storage_pool`. */
  readonly settings: Value;
}

export function diskUses({ type: link, sizeGb, isRegional, settings }: Disk): Uses {
  const type = lastPartOf(link);
  const pools = DISK_POOLS.get(type);
  if (!pools) return [new Doubt('The type of a disk is not known.', type, sizeGb)];
  if (settings.at('storage_pool').text()) {
    return [new Doubt('A disk is in a storage pool, which no rule covers.', type, sizeGb)];
  }
  if (!sizeGb) {
    return [
      new Doubt('A disk has no size in the plan: it takes that of its image or a default.', ''),
    ];
  }
  const storage = pools.flatMap((pool) => take(pool, sizeGb));
  return times(copiesOf(type, isRegional), [
    ...storage,
    ...part(() => performanceUses(type, settings)),
  ]);
}

function performanceUses(type: string, settings: Value): Uses {
  if (type === 'pd-extreme') {
    return take(EXTREME_IOPS, settings.computed('provisioned_iops').requiredNumber());
  }
  if (!type.startsWith('hyperdisk-')) return [];
  return ['provisioned_iops', 'provisioned_throughput'].flatMap((name) => {
    const amount = settings.computed(name).number();
    const reason = `A Hyperdisk sets ${name}, whose zonal quota no rule covers.`;
    return amount ? [new Doubt(reason, type, amount)] : [];
  });
}

export const disk: Rule = ({ values, change }) => ({
  uses: diskUses({
    type: values.at('type').text() ?? 'pd-standard',
    sizeGb: values.computed('size').number(),
    isRegional: change.type === 'google_compute_region_disk',
    settings: values,
  }),
});
