import type { TimeSeries } from '../../../google/apis.js';
import { CallError } from '../../../google/error.js';
import { COMPUTE_SERVICE } from '../../../quota/identity.js';
import { ALL, selectsLocation } from '../../../quota/location.js';
import { type Amount, toLimit } from '../../../quota/quota.js';
import type { Reading, Source, SourceContext } from '../../source.js';
import { belongsTo, newestAmounts, type TypeFacts } from './parse.js';

const LIST_TYPES = 'monitoring.metricDescriptors.list';
const LIST_SERIES = 'monitoring.timeSeries.list';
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

/** A series is updated when its value changes, and at least about daily. */
const LOOK_BACK_MS = 36 * 3_600_000;

/** The quotas that Google publishes as metrics in Cloud Monitoring. */
export const builtinQuotas: Source = {
  name: 'built-in quota metrics',
  operations: [LIST_TYPES, LIST_SERIES],
  grantedWith: 'services',
  timeShare: 0.75,
  open(context) {
    if (context.query.services.length === 0) return undefined;
    return (project, reading) => new BuiltinReader(context, project, reading).read();
  },
};

class BuiltinReader {
  constructor(
    private readonly context: SourceContext,
    private readonly project: string,
    private readonly reading: Reading,
  ) {}

  async read(): Promise<void> {
    const families = this.#wantsService(COMPUTE_SERVICE) ? await this.#familiesInUse() : [];
    await Promise.all([this.#readAllocations(), ...families.map((one) => this.#readFamily(one))]);
  }

  /** A request takes one metric type and there are dozens of families, so ask which have data. */
  async #familiesInUse(): Promise<string[]> {
    const request = { project: this.project, prefix: FAMILY_PREFIX, activeOnly: true };
    const families = new Set(MAIN_FAMILIES);
    await this.reading.attempt(async () => {
      for await (const { items } of this.context.google.pages(LIST_TYPES, request)) {
        for (const type of items) {
          const family = /^(\w+)\/(?:usage|limit)$/.exec(type.slice(FAMILY_PREFIX.length))?.[1];
          if (family && type.startsWith(FAMILY_PREFIX)) families.add(family);
        }
      }
    });
    return [...families];
  }

  #readFamily(family: string): Promise<void> {
    const metric = `${COMPUTE_SERVICE}/${family}`;
    const facts = { form: 'family', kind: 'allocation', service: COMPUTE_SERVICE, metric } as const;
    return this.#readPair(
      `${FAMILY_PREFIX}${family}/usage`,
      `${FAMILY_PREFIX}${family}/limit`,
      facts,
    );
  }

  #readAllocations(): Promise<void> {
    const { services } = this.context.query;
    // For several services one unfiltered request serves them all.
    const service = services.length === 1 && services[0] !== ALL ? services[0] : undefined;
    const facts = { form: 'consumer', kind: 'allocation' } as const;
    return this.#readPair(ALLOCATION_USAGE, ALLOCATION_LIMIT, facts, service);
  }

  async #readPair(
    usageType: string,
    limitType: string,
    facts: TypeFacts,
    service?: string,
  ): Promise<void> {
    const usages = await this.#list(usageType, facts, service);
    if (usages.amounts.length === 0) return;
    for (const usage of usages.amounts) {
      if (usage.value >= 0) this.reading.usages.push(usage);
      else
        this.reading.errors.push(
          new CallError('incomplete-reply', `${usage.key.metric} has no usable number.`, {
            operation: LIST_SERIES,
          }),
        );
    }
    const limits = await this.#list(limitType, facts, service);
    // All or none: the limit that is missing could be the tightest.
    if (!limits.isComplete) return;
    for (const limit of limits.amounts) {
      this.reading.limits.push({ ...limit, value: toLimit(limit.value) });
    }
  }

  async #list(
    type: string,
    facts: TypeFacts,
    service: string | undefined,
  ): Promise<{ amounts: Amount[]; isComplete: boolean }> {
    const { project, reading } = this;
    const { google, query, clock } = this.context;
    const to = clock.now();
    const request = { project, type, service, from: to - LOOK_BACK_MS, to };
    const found: TimeSeries[] = [];
    const isComplete = await reading.attempt(async () => {
      let warning: string | undefined;
      for await (const page of google.pages(LIST_SERIES, request)) {
        // A count over time, such as egress bandwidth, is a rate quota: its points are no usage.
        const gauges = page.items.filter(({ isGauge }) => isGauge);
        reading.seriesRead += gauges.length;
        for (const series of gauges) if (belongsTo(project, series)) found.push(series);
        warning ??= page.warning;
      }
      if (!warning) return;
      const message = `${type} is incomplete: ${warning}`;
      throw new CallError('incomplete-reply', message, { operation: LIST_SERIES });
    });

    const amounts = newestAmounts(project, facts, found).filter(({ key }) => {
      reading.services.add(key.service);
      if (!this.#wantsService(key.service)) return false;
      reading.locations.add(key.location);
      return selectsLocation(query.regions, key.location);
    });
    return { amounts, isComplete };
  }

  #wantsService(service: string): boolean {
    return this.context.query.services.some((wanted) => wanted === ALL || wanted === service);
  }
}
