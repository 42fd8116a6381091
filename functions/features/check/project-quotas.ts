import type { Pool, QuotaName } from '../../analysis/pools.js';
import type { CallError } from '../../google/error.js';
import { OPERATIONS } from '../../google/operations.js';
import type { ProjectResult } from '../../inventory/project-reader.js';
import { nameInId } from '../../quota/compute-names.js';
import { groupBy } from '../../quota/group.js';
import { regionOf } from '../../quota/location.js';
import { GLOBAL, type Quota } from '../../quota/quota.js';
import { adviceFor } from '../../run/advice.js';

/** A quota that applies, but that was not read. */
export interface Unread extends Pick<Quota, 'project' | 'location' | 'name' | 'dimension'> {
  readonly reason: string;
  /** All was read, and Google reports no such quota. */
  readonly isAbsent: boolean;
}

export const isRead = (quota: Quota | Unread): quota is Quota => 'usage' in quota;

/** What is left of a quota. Undefined if its limit is unknown. */
export function roomIn({ usage, limit }: Pick<Quota, 'usage' | 'limit'>): number | undefined {
  return limit === undefined ? undefined : limit - usage;
}

/** What was read of one project, by the pools that things draw on. */
export class ProjectQuotas {
  readonly id: string;
  readonly all: readonly Quota[];
  readonly #byName: ReadonlyMap<string, readonly Quota[]>;

  constructor(
    private readonly result: Pick<ProjectResult, 'target' | 'quotas' | 'errors' | 'warnings'>,
    private readonly hasBuiltIn: boolean,
  ) {
    this.id = result.target.id;
    this.all = result.quotas.filter(
      ({ kind, location }) => kind === 'allocation' && regionOf(location) === location,
    );
    const named = this.all.flatMap((quota) => {
      const alias = quota.form === 'consumer' ? nameInId(quota.quotaId ?? '') : quota.name;
      return [...new Set([quota.name, alias])].map((name) => ({ name, quota }));
    });
    const groups = groupBy(named, ({ name, quota }) => `${name} ${quota.location}`);
    this.#byName = new Map([...groups].map(([key, group]) => [key, group.map((one) => one.quota)]));
  }

  /** The quotas that a demand on the pool counts in. None if the project has no such limit. */
  resolve(pool: Pool, region: string): (Quota | Unread)[] {
    if (pool.isPerNetwork) return this.#fullestNetwork(pool.names[0], region);
    if (pool.preemptible) {
      const granted = this.#found(pool.preemptible, region).filter(({ limit }) => limit !== 0);
      if (granted.length > 0) return granted;
      const open = pool.preemptible.find((name) => !this.#find(name, region) && this.gapFor(name));
      if (open) return [this.#unread(open, region)];
    }
    const found = this.#found(pool.names, region);
    const granted = found.filter(({ limit }) => limit !== 0);
    if (granted.length > 0) return granted;
    const open = pool.names.find((name) => !this.#find(name, region) && this.gapFor(name));
    if (open) return [this.#unread(open, region)];
    if (found.length > 0 || pool.isOptional) return found.slice(0, 1);
    return [this.#unread(pool.names[0], region)];
  }

  /** Why such a quota may exist although it was not found. */
  gapFor({ isGlobal, isBuiltIn }: QuotaName, withWarnings = true): string | undefined {
    const { errors, warnings } = this.result;
    const own = isGlobal ? 'compute.projects.get' : 'compute.regions.list';
    const isCause = ({ operation }: CallError): boolean =>
      !operation || operation === own || (!!isBuiltIn && OPERATIONS[operation].quota !== 'compute');
    const cause = [...errors, ...(withWarnings ? warnings : [])].find(({ error }) =>
      isCause(error),
    );
    if (cause) {
      const { operation = 'reading' } = cause.error;
      return `It could not be read: ${adviceFor(cause.error, this.id).cause} (${operation}).`;
    }
    return isBuiltIn && !this.hasBuiltIn
      ? 'It is only in Cloud Monitoring: add --services compute.googleapis.com.'
      : undefined;
  }

  #found(names: readonly QuotaName[], region: string): Quota[] {
    return [...new Set(names.flatMap((name) => this.#find(name, region) ?? []))];
  }

  #find({ name, dimension = '', isGlobal }: QuotaName, region: string): Quota | undefined {
    return this.#byName
      .get(`${name} ${isGlobal ? GLOBAL : region}`)
      ?.find((quota) => (quota.dimension ?? '').toLowerCase() === dimension.toLowerCase());
  }

  #fullestNetwork(name: QuotaName, region: string): (Quota | Unread)[] {
    if (this.gapFor(name, false)) return [this.#unread(name, region)];
    const all = [GLOBAL, region].flatMap(
      (place) => this.#byName.get(`${name.name} ${place}`) ?? [],
    );
    return all.toSorted((a, b) => (roomIn(a) ?? -1) - (roomIn(b) ?? -1)).slice(0, 1);
  }

  #unread(quota: QuotaName, region: string): Unread {
    const gap = this.gapFor(quota);
    return {
      project: this.id,
      location: quota.isGlobal ? GLOBAL : region,
      name: quota.name,
      dimension: quota.dimension,
      reason: gap ?? 'Google reports no such quota here.',
      isAbsent: gap === undefined,
    };
  }
}
