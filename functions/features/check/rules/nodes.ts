// What GKE's clusters and node pools share.

import { Doubt, orDoubt } from '../../../analysis/doubt.js';
import { FAMILIES } from '../../../analysis/machines/families.js';
import { LOCAL_SSD_GB, machineUses } from '../../../analysis/machines/machine.js';
import { familyOf, type MachineTypes } from '../../../analysis/machines/machine-type.js';
import { sum } from '../../../analysis/sum.js';
import { part, perhaps, take, times, type Uses } from '../../../analysis/uses.js';
import { isZone } from '../../../quota/location.js';
import type { Resource } from '../plan/resource.js';
import type { Value } from '../plan/value.js';
import { diskUses } from './disks.js';
import { DEFAULT_ZONES_IN_REGION, ZONAL_GROUP } from './groups.js';
import { rollingUpdate } from './rolling.js';
import type { Footprint } from './rule.js';
import { gpusIn, IN_USE_ADDRESSES, INSTANCES, ifNotReserved, settingOr } from './vm.js';

const DEFAULT_MACHINE_TYPE = 'e2-medium';
const DEFAULT_DISK_GB = 100;
const DEFAULT_SURGE = 1;
/** GKE changes these without replacing a node. */
const CHANGED_IN_PLACE =
  'labels resource_labels resource_manager_tags tags taint effective_taints'.split(' ');

export interface NodePool {
  /** A node pool resource, a `node_pool` block, or a cluster for its default pool. */
  readonly pool: Value;
  readonly config: Value;
  /** The cluster, or why it is not known. */
  readonly cluster: Resource | Doubt;
  readonly isNew: boolean;
  readonly previous?: NodePool;
}

export function nodePoolFootprint(nodes: NodePool, machineTypes: MachineTypes): Footprint {
  const doubts: Doubt[] = [];
  // At least one zone is certain.
  const zones = settingOr(1, () => zonesOf(nodes), doubts);
  const each = nodeUses(nodes, machineTypes);
  const groups = times(zones, ZONAL_GROUP);
  const withSize = (size: () => number): Uses => [
    ...groups,
    ...part(() => times(size(), [...each, ...doubts])),
  ];
  const autoscaling = nodes.pool.block('autoscaling');
  const size = (): number => sizeOf(nodes, zones);

  const moments = orDoubt((): Uses[] => {
    const { pool, config, previous } = nodes;
    const isReplaced =
      previous &&
      (config.differsFrom(previous.config, CHANGED_IN_PLACE) ||
        pool.at('version').differsFrom(previous.pool.at('version')));
    if (!isReplaced) return [];
    const oldSize = sizeOf(
      previous,
      settingOr(1, () => zonesOf(previous), []),
    );
    const old = { size: oldSize, each: nodeUses(previous, machineTypes) };
    return rollingUpdate(old, { size: size(), each }, surgeOf(pool) * zones);
  });
  return {
    uses: withSize(size),
    atMaximum: autoscaling.exists
      ? withSize(() => Math.max(boundOf(autoscaling, 'max', zones), size()))
      : undefined,
    during: moments instanceof Doubt ? [[moments]] : moments.map((vms) => [...groups, ...vms]),
  };
}

function zonesOf({ pool, cluster }: NodePool): number {
  const listed = (values: Value): Value[] => values.computed('node_locations').list();
  if (cluster instanceof Doubt || pool !== cluster.values) {
    if (listed(pool).length > 0) return listed(pool).length;
  }
  if (cluster instanceof Doubt) throw cluster;
  const location = cluster.location();
  const zones = listed(cluster.values);
  if (!isZone(location)) return zones.length || DEFAULT_ZONES_IN_REGION;
  return 1 + zones.filter((zone) => zone.text() !== location).length;
}

/** The counts are for each zone, but for those that start with `total_`. */
function sizeOf({ pool, isNew }: NodePool, zones: number): number {
  // A new pool sets one of the two. Later, only `node_count` follows its size.
  const initial = (): number | undefined => pool.computed('initial_node_count').number();
  const current = (): number | undefined => pool.computed('node_count').number();
  const perZone = isNew && pool.at('node_count').isUnknown ? initial() || current() : current();
  const count = perZone ?? initial();
  return count === undefined ? boundOf(pool.block('autoscaling'), 'min', zones) : count * zones;
}

function boundOf(autoscaling: Value, bound: 'min' | 'max', zones: number): number {
  const total = autoscaling.at(`total_${bound}_node_count`).number();
  return total || (autoscaling.at(`${bound}_node_count`).number() ?? 0) * zones;
}

/** For each zone. A blue-green upgrade has all the old and all the new nodes at once. */
function surgeOf(pool: Value): number {
  const settings = pool.block('upgrade_settings');
  if (settings.at('strategy').text() === 'BLUE_GREEN') return Infinity;
  return settings.at('max_surge').number() ?? DEFAULT_SURGE;
}

function nodeUses(nodes: NodePool, machineTypes: MachineTypes): Uses {
  const { config } = nodes;
  const machineType = (): string => config.computed('machine_type').text() ?? DEFAULT_MACHINE_TYPE;
  const doubts: Doubt[] = [];
  const gpus = settingOr([], () => gpusIn(config.computedBlocks('guest_accelerator')), doubts);
  const localSsdGb = settingOr(0, () => localSsdsOf(config) * LOCAL_SSD_GB, doubts);
  const machine = part(() => {
    const isSpot = ['spot', 'preemptible', 'flex_start'].some((name) => config.at(name).flag());
    const isTimeLimited = config.at('max_run_duration').text() !== undefined;
    const affinity = config.block('reservation_affinity').at('consume_reservation_type').text();
    return ifNotReserved(
      affinity === 'SPECIFIC_RESERVATION',
      machineUses({ type: machineType(), gpus, localSsdGb, isSpot, isTimeLimited }, machineTypes),
    );
  });
  const disk = part(() => bootDiskUses(config, machineType));
  return [...take(INSTANCES), ...doubts, ...machine, ...disk, ...addressUses(nodes)];
}

function localSsdsOf(config: Value): number {
  const blocks = [
    'ephemeral_storage_config',
    'ephemeral_storage_local_ssd_config',
    'local_nvme_ssd_block_config',
  ].map((name) => config.block(name));
  const counts = blocks.flatMap((block) => [
    block.at('local_ssd_count'),
    block.at('data_cache_count'),
  ]);
  return sum([config.computed('local_ssd_count'), ...counts].map((count) => count.number() ?? 0));
}

function bootDiskUses(config: Value, machineType: () => string): Uses {
  const settings = config.computedBlocks('boot_disk').first();
  // GKE's API names pd-standard as the default, but a default pool asks for SSD quota.
  const defaultType = (): string =>
    FAMILIES.get(familyOf(machineType()))?.defaultDisk?.replace('pd-standard', 'pd-balanced') ??
    'pd-balanced';
  const type = config.computed('disk_type').text() ?? settings.computed('disk_type').text();
  const size = config.computed('disk_size_gb').number() || settings.computed('size_gb').number();
  return diskUses({ type: type ?? defaultType(), sizeGb: size || DEFAULT_DISK_GB, settings });
}

function addressUses({ pool, cluster }: NodePool): Uses {
  const isPrivate = orDoubt(() => {
    const network = pool.computedBlocks('network_config').first();
    const own = network.computed('enable_private_nodes').flag();
    if (own !== undefined) return own;
    if (cluster instanceof Doubt) throw cluster;
    return cluster.values.block('private_cluster_config').at('enable_private_nodes').flag();
  });
  if (isPrivate instanceof Doubt) {
    return perhaps('The plan does not show whether its nodes are private.', take(IN_USE_ADDRESSES));
  }
  return isPrivate ? [] : take(IN_USE_ADDRESSES);
}
