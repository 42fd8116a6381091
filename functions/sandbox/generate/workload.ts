import { allocationQuota, familyQuota, networkQuota, UNLIMITED_INT64 } from '../builtin.js';
import type { BuiltinSeries, Project, RawQuota } from '../estate.js';
import { GLOBAL_LIMITS, POPULAR, REGIONAL_LIMITS, REGIONS, UNLIMITED } from './catalog.js';
import type { Random } from './random.js';
import type { Hotspot } from './story.js';

const BUSY_REGIONS = 3;

/** A project's quotas. Frozen, because many projects can share them. */
export type Workload = Required<Pick<Project, 'global' | 'regions' | 'builtin'>>;

type Reading = Pick<Hotspot, 'usage' | 'limit'>;

/** Makes up the reading of a quota in use, unless a hotspot has it. */
type ReadingSource = (quota: string, location: string, limit: number) => Reading;

export function generateWorkload(random: Random, hotspots: Hotspot[]): Workload {
  const hotspot = (quota: string, location: string): Hotspot | undefined =>
    hotspots.find((spot) => spot.quota === quota && spot.location === location);

  const readingOf: ReadingSource = (quota, location, limit) => {
    const scale = limit === UNLIMITED ? 15_000 : limit;
    const ordinary = { usage: Math.ceil(scale * random.between(0.1, 0.68) ** 2), limit };
    const reading = hotspot(quota, location) ?? ordinary;
    return { usage: reading.usage, limit: reading.limit };
  };

  const quotasAt = (location: string, limits: Record<string, number>, used: readonly string[]) =>
    Object.entries(limits).map(([metric, limit]): RawQuota => {
      const inUse = used.includes(metric) || hotspot(metric, location);
      return { metric, limit, usage: 0, ...(inUse && readingOf(metric, location, limit)) };
    });

  const hotRegions = hotspots.map(({ location }) => location).filter((at) => at !== 'global');
  const candidates = new Set([...hotRegions, ...random.sample(POPULAR.regions, BUSY_REGIONS)]);
  const busy = [...candidates].slice(0, BUSY_REGIONS);
  const idle = quotasAt('', REGIONAL_LIMITS, []);

  const global = quotasAt('global', GLOBAL_LIMITS, POPULAR.global);
  const regions = Object.fromEntries(
    REGIONS.map((region) => [
      region,
      busy.includes(region) ? quotasAt(region, REGIONAL_LIMITS, POPULAR.regional) : idle,
    ]),
  );
  const [home = 'us-central1'] = busy;
  const network = String(Math.floor(random.between(1e15, 9e15)));
  const builtin = [
    ...onlyInMonitoring(readingOf, home, network),
    ...(hotspot('NVIDIA_H100', home) ? gpuFamily(readingOf, home) : []),
    ...consumerQuotaTwin(global, 'NETWORKS', 'networks', 'global'),
    ...consumerQuotaTwin(regions[home] ?? [], 'CPUS', 'cpus', home),
    ...consumerQuotaTwin(regions[home] ?? [], 'DISKS_TOTAL_GB', 'disks_total_storage', home),
  ];
  return deepFreeze({ global, regions, builtin });
}

function onlyInMonitoring(
  readingOf: ReadingSource,
  location: string,
  network: string,
): BuiltinSeries[] {
  const hyperdisk = readingOf('HYPERDISK', location, 102_400);
  const sql = readingOf('CLOUD_SQL', 'global', 40);
  return [
    ...familyQuota({ family: 'C4', location, ...readingOf('C4', location, 500) }),
    ...familyQuota({ family: 'N4', location, ...readingOf('N4', location, 200) }),
    ...networkQuota({ network, ...readingOf('NETWORK_INSTANCES', 'global', 15_000) }),
    ...networkQuota({
      quota: 'peerings_per_vpc_network',
      network,
      ...readingOf('PEERINGS', 'global', 25),
    }),
    ...allocationQuota({
      metric: 'compute.googleapis.com/hyperdisk_balanced_total_storage',
      location,
      usage: hyperdisk.usage,
      limits: { 'HDB-TOTAL-GB-per-project-region': hyperdisk.limit },
    }),
    ...allocationQuota({
      metric: 'sqladmin.googleapis.com/instances',
      usage: sql.usage,
      limits: { InstancesPerProject: sql.limit },
    }),
  ];
}

function gpuFamily(readingOf: ReadingSource, location: string): BuiltinSeries[] {
  const family = 'NVIDIA_H100';
  const quota = 'gpus_per_gpu_family';
  return familyQuota({ quota, family, location, ...readingOf(family, location, 8) });
}

/** A Compute API quota as Monitoring reports it too; a regional one also has a zonal limit. */
function consumerQuotaTwin(
  quotas: RawQuota[],
  name: string,
  quotaMetric: string,
  location: string,
): BuiltinSeries[] {
  const { usage, limit = 0 } = quotas.find(({ metric }) => metric === name) ?? {};
  const metric = `compute.googleapis.com/${quotaMetric}`;
  const stem = `${name.replaceAll('_', '-')}-per-project`;
  if (location === 'global') return allocationQuota({ metric, usage, limits: { [stem]: limit } });
  return [
    ...allocationQuota({ metric, location, usage, limits: { [`${stem}-region`]: limit } }),
    ...allocationQuota({
      metric,
      location: `${location}-b`,
      limits: { [`${stem}-zone`]: UNLIMITED_INT64 },
    }),
  ];
}

function deepFreeze<Value>(value: Value): Value {
  if (typeof value !== 'object' || Object.isFrozen(value)) return value;
  for (const child of Object.values(value as object)) deepFreeze(child);
  return Object.freeze(value);
}
