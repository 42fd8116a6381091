import { allocationQuota } from '../builders/consumer.js';
import { clusterQuota, familyQuota, hyphenated, networkQuota } from '../builders/families.js';
import type { Level } from '../builders/points.js';
import { quotaInfo } from '../builders/quota-info.js';
import type { UsageSource } from './past.js';
import { combine, DAILY, ordinaryUsage, type QuotaSet } from './quota-set.js';
import type { Random } from './random.js';
import type { Hotspot, Reading, ReadingSource } from './story.js';

const COMPUTE = 'compute.googleapis.com';
const SERVICE_ACCOUNTS = 'iam.googleapis.com/quota/service-account-count';

interface Measured {
  usage: Level;
  limit: number;
}

/** A Compute quota by machine family. A family that is not listed has a limit of 0. */
export function byFamily(
  dimension: 'vm_family' | 'gpu_family',
  location: string,
  readings: Record<string, Measured & Pick<Hotspot, 'exceededMinutesAgo' | 'grantedElsewhere'>>,
): QuotaSet {
  const quota = dimension === 'vm_family' ? 'cpus_per_vm_family' : 'gpus_per_gpu_family';
  const entries = Object.entries(readings);
  const overrides = entries.flatMap(([family, { limit, grantedElsewhere }]) =>
    Object.entries({ [location]: limit, ...grantedElsewhere }).map(([region, value]) => ({
      dimensions: { [dimension]: family, region },
      value,
    })),
  );
  const quotaId = `${hyphenated(quota)}-per-project-region`;
  return {
    builtin: entries.flatMap(([family, reading]) =>
      familyQuota({ ...reading, quota, family, location }),
    ),
    quotaInfos: [quotaInfo({ metric: `${COMPUTE}/${quota}`, quotaId, value: 0, overrides })],
  };
}

function byNetwork(quota: string, network: string, reading: Measured): QuotaSet {
  const names = { metric: `${COMPUTE}/${quota}`, quotaId: hyphenated(quota) };
  return {
    builtin: networkQuota({ quota, network, ...reading }),
    quotaInfos: [quotaInfo({ ...names, dimensions: ['network_id'], value: reading.limit })],
  };
}

function allocation(
  metric: string,
  quotaId: string,
  location: string,
  reading: Measured,
): QuotaSet {
  const { usage, limit } = reading;
  const dimensions = location === 'global' ? [] : ['region'];
  return {
    builtin: allocationQuota({ metric, location, usage, limits: { [quotaId]: limit }, ...DAILY }),
    quotaInfos: [quotaInfo({ metric, quotaId, dimensions, value: limit })],
  };
}

/** What every project uses beyond the Compute API's quotas, and a hotspot can name. */
export function commonQuotas(
  todayOf: ReadingSource,
  usageOf: UsageSource,
  location: string,
  network: string,
): QuotaSet {
  const readingOf = (quota: string, at: string, usual: number): Measured => {
    const { usage, limit } = todayOf(quota, at, usual);
    return { usage: usageOf(quota, at, usage), limit };
  };
  const hyperdisk = `${COMPUTE}/hyperdisk_balanced_total_storage`;
  return combine([
    allocation(
      hyperdisk,
      'HDB-TOTAL-GB-per-project-region',
      location,
      readingOf('HYPERDISK', location, 102_400),
    ),
    allocation(
      SERVICE_ACCOUNTS,
      'ServiceAccountsPerProject',
      'global',
      readingOf('SERVICE_ACCOUNTS', 'global', 100),
    ),
    byFamily('vm_family', location, {
      C4: readingOf('C4', location, 500),
      N4: readingOf('N4', location, 200),
    }),
    byNetwork(
      'instances_per_vpc_network',
      network,
      readingOf('NETWORK_INSTANCES', 'global', 15_000),
    ),
    byNetwork('peerings_per_vpc_network', network, readingOf('PEERINGS', 'global', 25)),
  ]);
}

/** One GKE cluster. `hotspot` sets its nodes. */
export function gkeCluster(random: Random, location: string, hotspot?: Reading): QuotaSet {
  const ordinary = (limit: number): Reading => ({ usage: ordinaryUsage(random, limit), limit });
  const quota = (name: string, quotaId: string, reading: Reading): QuotaSet => ({
    builtin: clusterQuota({
      ...reading,
      quota: name,
      limitName: quotaId,
      cluster: 'main',
      location,
    }),
    quotaInfos: [
      quotaInfo({
        metric: `container.googleapis.com/quota/${name}`,
        quotaId,
        dimensions: ['cluster_name', 'region'],
        value: reading.limit,
      }),
    ],
  });
  return combine([
    quota('nodes_per_cluster', 'NodesPerCluster', hotspot ?? ordinary(5000)),
    quota('pods_per_cluster_standard', 'PodsPerClusterStandard', ordinary(200_000)),
  ]);
}
