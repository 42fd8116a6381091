import { Fault } from '../../google/error.js';
import {
  type AliasedQuota,
  allocationQuotas,
  belongsTo,
  COMPUTE_SERVICE,
  familyQuotas,
  locationOf,
  newestOfEach,
  type Sample,
} from '../../quota/builtin.js';
import { ALL, selectsLocation } from '../../quota/location.js';
import type { Quota } from '../../quota/quota.js';
import type { Run } from '../../run/run.js';
import { type QuotaSource, Reading } from '../source.js';

const FAMILY_PREFIX = `${COMPUTE_SERVICE}/quota/`;
const ALLOCATION_USAGE = 'serviceruntime.googleapis.com/quota/allocation/usage';
const ALLOCATION_LIMIT = 'serviceruntime.googleapis.com/quota/limit';

/** Always asked for: the listing of families can fail, and looks back only about 25 hours. */
const MAIN_FAMILIES = [
  'cpus_per_vm_family',
  'local_ssd_total_storage_per_vm_family',
  'gpus_per_gpu_family',
  'preemptible_gpus_per_gpu_family',
  'instances_per_vpc_network',
  'peerings_per_vpc_network',
  'instances_per_peering_group',
];

/** A value that does not change is written again only once a day, and not on the dot. */
const LOOK_BACK_MS = 36 * 3_600_000;

/** The quotas that Google publishes as metrics in Cloud Monitoring. */
export function builtinSource(run: Run): QuotaSource {
  return { read: (project) => new BuiltinReader(run, project).read() };
}

class BuiltinReader {
  readonly #reading = new Reading();

  constructor(
    private readonly run: Run,
    private readonly project: string,
  ) {}

  async read(): Promise<Reading> {
    const families = this.#wantsService(COMPUTE_SERVICE) ? await this.#familiesInUse() : [];
    const [allocations, ...byFamily] = await Promise.all([
      this.#readAllocations(),
      ...families.map((family) => this.#readFamily(family)),
    ]);
    const fromFamilies = byFamily.flat();
    // A family can appear among the allocation quotas too, without its dimension.
    const repeats = new Set(fromFamilies.map(({ name }) => `compute_${name}`));
    this.#reading.quotas.push(
      ...fromFamilies,
      ...allocations.filter(({ name }) => !repeats.has(name)),
    );
    return this.#reading;
  }

  /** A request takes one metric type and there are dozens of families, so ask which have data. */
  async #familiesInUse(): Promise<string[]> {
    const { caller, cloud, deadlines } = this.run;
    const operation = 'monitoring.metricDescriptors.list';
    const query = { project: this.project, prefix: FAMILY_PREFIX, activeOnly: true };
    const families = new Set(MAIN_FAMILIES);
    await this.#reading.attempt(operation, async () => {
      const pages = caller.pages(operation, deadlines.builtin, (options) =>
        cloud.monitoring.listMetricTypes(query, options),
      );
      for await (const { items } of pages) {
        for (const type of items) {
          const family = /^(\w+)\/(?:usage|limit)$/.exec(type.slice(FAMILY_PREFIX.length))?.[1];
          if (family && type.startsWith(FAMILY_PREFIX)) families.add(family);
        }
      }
    });
    return [...families];
  }

  async #readFamily(family: string): Promise<Quota[]> {
    const usages = await this.#samples(`${FAMILY_PREFIX}${family}/usage`);
    const limits = await this.#limitsFor(usages, `${FAMILY_PREFIX}${family}/limit`);
    return familyQuotas(this.project, family, usages, limits);
  }

  async #readAllocations(): Promise<AliasedQuota[]> {
    const { services } = this.run.config;
    // For several services one unfiltered request serves them all.
    const service = services.length === 1 && services[0] !== ALL ? services[0] : undefined;
    const usages = (await this.#samples(ALLOCATION_USAGE, service)).filter(({ resource }) =>
      this.#wantsService(resource.service),
    );
    const limits = await this.#limitsFor(usages, ALLOCATION_LIMIT, service);
    return allocationQuotas(this.project, usages, limits);
  }

  /** All or none: the limit that is missing could be the tightest. */
  async #limitsFor(usages: readonly Sample[], type: string, service?: string): Promise<Sample[]> {
    if (usages.length === 0) return [];
    const { samples, isWhole } = await this.#list(type, service);
    return isWhole ? samples : [];
  }

  async #samples(type: string, service?: string): Promise<Sample[]> {
    return (await this.#list(type, service)).samples;
  }

  async #list(type: string, service?: string): Promise<{ samples: Sample[]; isWhole: boolean }> {
    const { caller, cloud, config, deadlines } = this.run;
    const operation = 'monitoring.timeSeries.list';
    const to = Date.now();
    const query = { project: this.project, type, service, from: to - LOOK_BACK_MS, to };
    const found: Sample[] = [];
    const isWhole = await this.#reading.attempt(operation, async () => {
      const pages = caller.pages(operation, deadlines.builtin, (options) =>
        cloud.monitoring.listSamples(query, options),
      );
      let warning: string | undefined;
      for await (const page of pages) {
        this.#reading.seriesRead += page.items.length;
        for (const sample of page.items) if (belongsTo(this.project, sample)) found.push(sample);
        warning ??= page.warning;
      }
      if (warning) throw new Fault('incomplete-reply', `${type} is incomplete: ${warning}`);
      return true;
    });
    for (const sample of found) {
      const service = sample.resource.service ?? COMPUTE_SERVICE;
      this.#reading.services.add(service);
      if (this.#wantsService(service)) this.#reading.locations.add(locationOf(sample));
    }
    const wanted = found.filter((sample) => selectsLocation(config.regions, locationOf(sample)));
    return { samples: newestOfEach(wanted), isWhole: isWhole === true };
  }

  #wantsService(service: string | undefined): boolean {
    return this.run.config.services.some((wanted) => wanted === ALL || wanted === service);
  }
}
