// Allocation quotas that the Compute API does not report. The names imitate Google's.

import { allocationQuota } from '../builders/consumer.js';
import { camelCased } from '../builders/families.js';
import { DAY } from '../builders/points.js';
import { quotaInfo } from '../builders/quota-info.js';
import { combine, DAILY, ordinaryUsage, type QuotaSet } from './quota-set.js';
import type { Random } from './random.js';

/** Limits by service and metric. */
type Table = Record<string, Record<string, number>>;

const GLOBAL: Table = {
  compute: {
    global_instant_snapshots: 500,
    cross_site_networks: 20,
    network_edge_security_services: 25,
    ssl_certificate_maps: 30,
  },
  iam: {
    'quota/custom-role-count': 300,
    'quota/deny-policy-count': 500,
    'quota/oauth-client-count': 100,
    'quota/workload-identity-pool-count': 100,
    'quota/workload-identity-provider-count': 200,
  },
};

const REGIONAL: Table = {
  compute: {
    hyperdisk_balanced_total_iops: 500_000,
    hyperdisk_balanced_total_throughput: 10_000,
    regional_instant_snapshots: 500,
    regional_url_maps: 50,
  },
  run: {
    cpu_allocation: 200_000,
    mem_allocation: 400_000,
    active_revisions: 4000,
    service_count: 1000,
    job_count: 1000,
    running_executions: 1000,
  },
};

/** In the project's main region. Every other limit here is known only to the Cloud Quotas API. */
const WITH_LIMIT_SERIES = ['cpu_allocation', 'mem_allocation'];
/** Their newest point is days old. */
const STALE = ['cross_site_networks', 'quota/deny-policy-count', 'job_count'];

export function otherAllocations(random: Random, regions: string[]): QuotaSet {
  function quota(service: string, name: string, limit: number, isRegional: boolean): QuotaSet {
    const metric = `${service}.googleapis.com/${name}`;
    const quotaId = `${camelCased(name)}PerProject${isRegional ? 'Region' : ''}`;
    const builtin = (isRegional ? regions : ['global']).flatMap((location, index) =>
      allocationQuota({
        metric,
        location,
        usage: ordinaryUsage(random, limit),
        limits: index === 0 && WITH_LIMIT_SERIES.includes(name) ? { [quotaId]: limit } : {},
        ...(STALE.includes(name) ? { ageSeconds: Math.round(random.between(2, 4) * DAY) } : DAILY),
      }),
    );
    const dimensions = isRegional ? ['region'] : [];
    const info = quotaInfo({ metric, quotaId, dimensions, value: limit, isPrecise: true });
    return { builtin, quotaInfos: [info] };
  }

  return combine(
    [GLOBAL, REGIONAL].flatMap((table) =>
      Object.entries(table).flatMap(([service, limits]) =>
        Object.entries(limits).map(([name, limit]) =>
          quota(service, name, limit, table === REGIONAL),
        ),
      ),
    ),
  );
}
