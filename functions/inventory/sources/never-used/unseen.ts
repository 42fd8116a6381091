import { nameInId } from '../../../quota/compute-names.js';
import { matchesGlob } from '../../../quota/glob.js';
import { metricAt, nameOf, type QuotaKey } from '../../../quota/identity.js';
import { regionOf, selectsLocation } from '../../../quota/location.js';
import { type Amount, GLOBAL } from '../../../quota/quota.js';
import { isGlob, partsOf } from '../../../quota/selector.js';
import type { Found } from '../../found.js';
import type { QuotaQuery } from '../../query.js';
import type { Reading } from '../../source.js';

type Identity = Omit<QuotaKey, 'location' | 'dimensions'>;

/** The quotas that `neverUsed` selects in one project, and that no usage series has shown. */
export class Unseen {
  readonly #selectors: [name: string, dimension?: string][];
  readonly #regions: string[];
  /** A name and a region => the dimensions in use there. An empty one stands for any. */
  readonly #seen = new Map<string, Set<string>>();

  constructor(
    private readonly query: QuotaQuery,
    { usages, computeApi }: Found,
    private readonly reading: Reading,
  ) {
    this.#selectors = (query.neverUsed ?? []).map(partsOf);
    this.#regions = [...computeApi.byLocation.keys()].filter((location) => location !== GLOBAL);
    const inFamilies = new Set(
      usages.filter(({ key }) => key.form === 'family').map(({ key }) => metricAt(key)),
    );
    for (const { key, value } of usages) {
      if (key.kind !== 'allocation' || key.form === 'compute-api') continue;
      // A family's total among the consumer quotas may be any dimension's, unless the family says.
      const isIdleTotal = value === 0 && key.metric.endsWith('_family');
      if (key.form === 'consumer' && (isIdleTotal || inFamilies.has(metricAt(key)))) continue;
      this.#note(key);
    }
  }

  isEmpty(): boolean {
    return this.#selectors.every(([name, dimension = '']) => {
      const has = (region: string): boolean => this.#has(name, region, dimension);
      return has(GLOBAL) || (this.#regions.length > 0 && this.#regions.every(has));
    });
  }

  wantsName(name: string): boolean {
    return this.#selectors.some(([glob]) => matchesGlob(glob, name));
  }

  wantsLimit(identity: Identity, quotaId = ''): boolean {
    return [nameOf(identity), nameInId(quotaId)].some((name) => this.wantsName(name));
  }

  /** For each region, and each value of the dimension that is `listed` or that a selector spells out. */
  keysOf(
    identity: Identity,
    isRegional: boolean,
    dimension: string | undefined,
    listed: string[],
  ): QuotaKey[] {
    const asked = this.#selectors.flatMap(([name, value]) =>
      value && !isGlob(value) && matchesGlob(name, nameOf(identity)) ? value.toUpperCase() : [],
    );
    const values = new Map([...asked, ...listed].map((value) => [value.toLowerCase(), value]));
    const all = dimension ? [...values.values()].map((value) => ({ [dimension]: value })) : [{}];
    return (isRegional ? this.#regions : [GLOBAL])
      .filter((location) => selectsLocation(this.query.regions, location))
      .flatMap((location) => all.map((dimensions) => ({ ...identity, location, dimensions })));
  }

  /** Gives usage 0 to those of the limits that have none. Several limits of one quota all count. */
  add(limits: readonly Amount[]): void {
    const fresh = limits.filter(
      ({ key, quotaId }) =>
        regionOf(key.location) === key.location &&
        this.wantsLimit(key, quotaId) &&
        !this.#has(nameOf(key), key.location, Object.values(key.dimensions)[0] ?? ''),
    );
    for (const limit of fresh) {
      this.reading.limits.push(limit);
      this.reading.usages.push({ ...limit, value: 0 });
      this.#note(limit.key);
    }
  }

  #note(key: QuotaKey): void {
    const dimensions = Object.values(key.dimensions).map((value) => value.toLowerCase());
    for (const form of ['family', 'consumer'] as const) {
      const id = `${nameOf({ ...key, form })} ${regionOf(key.location)}`;
      const seen = this.#seen.get(id) ?? new Set<string>();
      for (const dimension of dimensions.length > 0 ? dimensions : ['']) seen.add(dimension);
      this.#seen.set(id, seen);
    }
  }

  #has(name: string, location: string, dimension: string): boolean {
    const seen = this.#seen.get(`${name} ${location}`);
    return Boolean(seen?.has('') || seen?.has(dimension.toLowerCase()));
  }
}
