import type { QuotaInfo } from '../../../google/apis.js';
import { type CallError, toCallError } from '../../../google/error.js';
import { groupBy } from '../../../quota/group.js';
import type { Amount } from '../../../quota/quota.js';
import type { Client } from '../../../run/client.js';
import { canLimit, type Shape, shapeOf } from './parse.js';

export const LIST_INFOS = 'cloudquotas.quotaInfos.list';
export const GET_INFO = 'cloudquotas.quotaInfos.get';

/** A list this long is about a megabyte, so a few single requests are lighter. */
const LONG_LIST = 100;
const MAX_SINGLE_REQUESTS = 3;
const SAME_REJECTIONS = 5;

/** The limits that a service has, without their values. */
export class Shapes {
  readonly #byMetric: ReadonlyMap<string, Shape[]>;
  readonly #byId: ReadonlyMap<string, Shape>;

  constructor(service: string, infos: readonly QuotaInfo[]) {
    const all = infos.map((info) => shapeOf(service, info));
    this.#byMetric = groupBy(all, ({ metric }) => metric);
    this.#byId = new Map(all.map((shape) => [shape.quotaId, shape]));
  }

  get size(): number {
    return this.#byId.size;
  }

  get all(): Shape[] {
    return [...this.#byId.values()];
  }

  withId(quotaId: string | undefined): Shape | undefined {
    return this.#byId.get(quotaId ?? '');
  }

  limiting(usage: Omit<Amount, 'value'>): Shape[] {
    const candidates = new Set(
      [this.withId(usage.quotaId) ?? [], this.#byMetric.get(usage.key.metric) ?? []].flat(),
    );
    return [...candidates].filter((shape) => canLimit(shape, usage));
  }
}

/** One run's access to Cloud Quotas. It remembers what is the same in every project. */
export class Catalog {
  readonly #shapes = new Map<string, Promise<Shapes | undefined>>();
  /** Errors that no other project would be spared: by service, or under '' for the whole API. */
  readonly #errors = new Map<string, CallError>();

  readonly #rejections = new Map<string, number>();

  constructor(private readonly google: Client) {}

  /** Undefined until some project has listed the service. It waits for a listing under way. */
  async shapesOf(service: string): Promise<Shapes | undefined> {
    return this.#shapes.get(service);
  }

  isListed(service: string): boolean {
    return this.#shapes.has(service);
  }

  list(project: string, service: string): Promise<QuotaInfo[]> {
    const listing = this.#list(project, service);
    if (!this.#shapes.has(service)) {
      const forget = (): undefined => void this.#shapes.delete(service);
      this.#shapes.set(
        service,
        listing.then((infos) => new Shapes(service, infos), forget),
      );
    }
    return listing;
  }

  /** At least these limits of a project, by whichever way costs less. */
  async fetch(
    project: string,
    service: string,
    quotaIds: readonly string[],
    known: Shapes,
  ): Promise<QuotaInfo[]> {
    if (known.size < LONG_LIST || quotaIds.length > MAX_SINGLE_REQUESTS)
      return this.list(project, service);
    try {
      return await Promise.all(
        quotaIds.map((quotaId) => this.google.call(GET_INFO, { project, service, quotaId })),
      );
    } catch (error) {
      if (toCallError(error).reason !== 'not-found') throw error;
      return this.list(project, service);
    }
  }

  /** The same words for many projects mean that the API does not know the service. */
  #noteRejection(service: string, error: CallError): void {
    const text = `${service} ${error.message}`;
    const times = (this.#rejections.get(text) ?? 0) + 1;
    this.#rejections.set(text, times);
    if (times >= SAME_REJECTIONS && error.message.includes(service))
      this.#errors.set(service, error);
  }

  async #list(project: string, service: string): Promise<QuotaInfo[]> {
    const known = this.#errors.get('') ?? this.#errors.get(service);
    if (known) throw known;
    const infos: QuotaInfo[] = [];
    try {
      for await (const { items } of this.google.pages(LIST_INFOS, { project, service })) {
        for (const info of items) if (info.isOfProject) infos.push(info);
      }
    } catch (thrown) {
      const error = toCallError(thrown);
      // The API must be on in the caller's project, whichever project is read.
      if (error.reason === 'api-disabled' && !error.message.includes(project))
        this.#errors.set('', error);
      if (error.reason === 'rejected') this.#noteRejection(service, error);
      throw error;
    }
    return infos;
  }
}
