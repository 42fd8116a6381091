import type { Amount } from './quota.js';
import { windowInId } from './window.js';

/** What is the same about a limit in every project. */
export interface LimitDefinition {
  readonly service: string;
  readonly quotaId: string;
  readonly metric: string;
  readonly kind: Amount['key']['kind'];
  readonly windowSeconds?: number;
  readonly isPerUser: boolean;
}

const PER_USER = /per[-_]?user|^USER[-_]/i;

export function isPerUserId(quotaId: string): boolean {
  return PER_USER.test(quotaId);
}

type Limited = Pick<Amount, 'key' | 'quotaId'>;

/** Answers from Cloud Quotas' definitions, and from the limit's id where there is none. */
export class Definitions {
  readonly #byId = new Map<string, LimitDefinition>();

  constructor(all: Iterable<LimitDefinition>) {
    for (const one of all) this.#byId.set(`${one.service} ${one.quotaId}`, one);
  }

  of({ key, quotaId }: Limited): LimitDefinition | undefined {
    return this.#byId.get(`${key.service} ${quotaId}`);
  }

  /** Usage is the whole project's, so it cannot be compared with such a limit. */
  isPerUser(limit: Limited): boolean {
    return this.of(limit)?.isPerUser ?? isPerUserId(limit.quotaId ?? '');
  }

  windowOf(limit: Limited): number | undefined {
    const definition = this.of(limit);
    return definition ? definition.windowSeconds : windowInId(limit.quotaId ?? '');
  }
}
