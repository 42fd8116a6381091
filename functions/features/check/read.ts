import type { Pool, QuotaName } from '../../analysis/pools.js';
import { Collector } from '../../inventory/collector.js';
import type { Target } from '../../inventory/discovery/targets.js';
import type { QuotaQuery } from '../../inventory/query.js';
import type { BadSetting } from '../../inventory/settings/report.js';
import { COMPUTE_SERVICE } from '../../quota/identity.js';
import { ALL } from '../../quota/location.js';
import { selectorOf } from '../../quota/selector.js';
import type { Run } from '../../run/run.js';
import { ProjectQuotas } from './project-quotas.js';

export function namesIn(pools: Iterable<Pool>): QuotaName[] {
  const all = [...pools].flatMap(({ names, preemptible = [] }) => [...names, ...preemptible]);
  return [...new Map(all.map((name) => [`${selectorOf(name)} ${name.isGlobal}`, name])).values()];
}

/**
 * A query for these quotas, in use or not. It keeps the sources, regions and services of `base`,
 * and reads Cloud Monitoring only if a quota needs that. No filter of `base` can hide a quota.
 */
export function queryFor(base: QuotaQuery, names: readonly QuotaName[]): QuotaQuery {
  const builtIn = names.filter(({ isBuiltIn }) => isBuiltIn);
  const allowsCompute = base.services.some((one) => one === ALL || one === COMPUTE_SERVICE);
  const onlyCompute = allowsCompute ? [COMPUTE_SERVICE] : [];
  const services = builtIn.some(({ isOfAnyService }) => isOfAnyService)
    ? base.services
    : onlyCompute;
  return {
    ...base,
    services: builtIn.length > 0 ? services : [],
    neverUsed: builtIn.filter(({ name }) => !name.endsWith('_vpc_network')).map(selectorOf),
    include: [],
    exclude: [],
    skipUnused: false,
    minRatio: 0,
    rates: false,
    exceeded: false,
  };
}

export const named = (ids: Iterable<string>): Target[] =>
  [...ids].map((id) => ({ id, named: true }));

/** Resolves to the entries of `regions` and `services` that match nothing. */
export async function readProjects(
  run: Run,
  targets: readonly Target[],
  query: QuotaQuery,
  onProject: (quotas: ProjectQuotas) => void,
): Promise<BadSetting[]> {
  const collector = new Collector(run, query, (result) =>
    onProject(new ProjectQuotas(result, query.services.length > 0)),
  );
  for (const target of targets) collector.add(target);
  await collector.finish();
  collector.giveUp();
  // `include` is ours, and holds quotas that only some projects have.
  return collector.settings.bad().filter(({ key }) => key !== 'include');
}
