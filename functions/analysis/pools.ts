import { COMPUTE_API } from '../quota/known-names.js';
import { partsOf } from '../quota/selector.js';

/** A quota by our name for it, or by the start of Google's id: `hdb_total_gb`. */
export interface QuotaName {
  readonly name: string;
  readonly dimension?: string;
  /** Default: it is regional. */
  readonly isGlobal?: boolean;
  /** The Compute API does not report it, so Cloud Monitoring must be read. */
  readonly isBuiltIn?: boolean;
  /** Default: it is one of Compute's. */
  readonly isOfAnyService?: boolean;
}

/** What something draws on. Which quota that is can depend on the project. */
export interface Pool {
  readonly key: string;
  /** Google has several names for some quotas. Each that a project has been granted applies. */
  readonly names: readonly [QuotaName, ...QuotaName[]];
  /** Applies in place of `names` once the project has been granted it. */
  readonly preemptible?: readonly QuotaName[];
  /** Only some projects have it, and the others have no such limit. */
  readonly isOptional?: boolean;
  /** Each VPC network has its own, and a plan does not give a network's id. */
  readonly isPerNetwork?: boolean;
}

export function poolOf(names: Pool['names'], rest: Omit<Pool, 'key' | 'names'> = {}): Pool {
  const [{ name, dimension = '', isGlobal }] = names;
  const key = `${name}:${dimension}${isGlobal ? ' global' : ''}${rest.preemptible ? ' spot' : ''}`;
  return { key, names, ...rest };
}

export const regional = (name: string): Pool => poolOf([{ name }]);
export const global = (name: string): Pool => poolOf([{ name, isGlobal: true }]);

export const byFamily = (name: string, dimension: string): QuotaName => ({
  name,
  dimension,
  isBuiltIn: true,
});

/** A cap on all regions together. */
export const projectCap = (name: string): Pool =>
  poolOf([{ name, isGlobal: true }], { isOptional: true });

export const perNetwork = (name: string): Pool =>
  poolOf([{ name: `${name}_per_vpc_network`, isGlobal: true, isBuiltIn: true }], {
    isOptional: true,
    isPerNetwork: true,
  });

/** What must be read to find the quotas that a selector names. */
export function nameForSelector(selector: string): QuotaName {
  const [name, dimension] = partsOf(selector);
  // Compute's API lists Hyperdisk's quotas, but has not been seen to return them.
  const isBuiltIn = !COMPUTE_API.includes(name) || name.startsWith('hdb_');
  const isOfCompute = /^(compute_|hdb_)|_per_(vm|gpu)_family$/.test(name);
  return { name, dimension, isBuiltIn, isOfAnyService: !isOfCompute };
}
