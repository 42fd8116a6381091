import type { PayloadKey } from '../config/schema.js';
import { type CallError, toCallError } from '../google/error.js';
import type { Operation } from '../google/operations.js';
import type { LimitDefinition } from '../quota/definitions.js';
import type { History } from '../quota/history.js';
import type { QuotaKey } from '../quota/identity.js';
import type { Amount } from '../quota/quota.js';
import type { RefusedMinutes } from '../quota/refusals.js';
import type { Client } from '../run/client.js';
import type { Clock } from '../run/clock.js';
import type { Found } from './found.js';
import type { QuotaQuery } from './query.js';

/** A place where usages or limits come from. Add one to `sources/index.ts`. */
export interface Source {
  /** What it reads, to follow "Read" in `doctor`: `regional quotas`. */
  readonly name: string;
  /** The calls that it makes. Terraform's grants and `doctor`'s fixes follow from these. */
  readonly operations: readonly Operation[];
  /** The payload key without which Terraform does not grant their permissions. */
  readonly grantedWith?: PayloadKey;
  /**
   * The fraction of the time for reading after which it is stopped. A project waits for all its
   * sources, so without this, one that hangs would keep the later projects from being read at all.
   */
  readonly timeShare?: number;
  /** No payload asks for it, so Terraform grants nothing for it. */
  readonly isOnlyForCommands?: boolean;
  /** It starts when the sources listed before it are done, and is given what they found. */
  readonly followsOthers?: boolean;
  /** Called once a run. Undefined if the query does not need this source. */
  open(context: SourceContext): ProjectReader | undefined;
}

export interface SourceContext {
  readonly query: QuotaQuery;
  readonly google: Client;
  readonly clock: Clock;
}

/** Adds what it finds to `reading`, which is kept even if it then rejects. */
export type ProjectReader = (project: string, reading: Reading, before: Found) => Promise<void>;

/** What a metric type says of its series. A consumer quota's labels say the rest. */
export type TypeFacts = Pick<QuotaKey, 'form' | 'kind'> &
  Partial<Pick<QuotaKey, 'service' | 'metric'>>;

/** A metric type with rates in use, and how to read it. */
export interface RateType {
  readonly type: string;
  readonly facts: TypeFacts;
  readonly sumBy: readonly string[];
}

/** What one source found in one project. */
export class Reading {
  /** In the locations that were asked for. A source may leave out what the filter would drop. */
  readonly usages: Amount[] = [];
  readonly limits: Amount[] = [];
  readonly definitions: LimitDefinition[] = [];
  readonly refusals: RefusedMinutes[] = [];
  readonly rateTypes: RateType[] = [];
  readonly histories: History[] = [];
  /** Location => the name of every quota that the Compute API reports there. */
  readonly computeApiNames = new Map<string, readonly string[]>();
  /** For `history`: beside each of those names the limit if the quota is unused, or else NaN. */
  readonly unusedLimits = new Map<string, readonly number[]>();
  /** The names of other quotas that exist, though they may have no usage. */
  readonly otherNames: string[] = [];
  readonly errors: CallError[] = [];
  /** Errors that leave limits unknown, but the project up. */
  readonly warnings: CallError[] = [];
  /** An error kept limits from being read, so a usage without one may not be unknown for long. */
  lostLimits = false;
  /** Every location that the source knows of, asked for or not. */
  readonly locations = new Set<string>();
  /** `locations` has every region that the project can use. */
  listsRegions = false;
  /** The services that have built-in series, asked for or not. */
  readonly services = new Set<string>();
  seriesRead = 0;
  seriesBilled = 0;

  /** Monitoring charges for each series that it returns, and for at least one a request. */
  countRead(series: number): void {
    this.seriesRead += series;
    this.seriesBilled += Math.max(series, 1);
  }

  async attemptLimits(part: () => Promise<void>): Promise<void> {
    if (!(await this.attempt(part))) this.lostLimits = true;
  }

  /** Runs one part of the reading, whose error harms no other part. Tells whether it succeeded. */
  async attempt(part: () => Promise<void>): Promise<boolean> {
    try {
      await part();
      return true;
    } catch (error) {
      this.errors.push(toCallError(error));
      return false;
    }
  }
}
