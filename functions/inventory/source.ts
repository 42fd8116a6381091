import { type Fault, toFault } from '../google/error.js';
import type { Operation } from '../google/operations.js';
import type { AliasedQuota } from '../quota/builtin.js';

/** Something that was asked for and could not be read. */
export interface Gap {
  readonly operation: Operation;
  readonly fault: Fault;
}

/** What one source had for one project. */
export class Reading {
  /** In the locations that were asked for. A source may leave out what the filter would drop. */
  readonly quotas: AliasedQuota[] = [];
  /** Location => the names of its quotas, from a source that leaves some out. */
  readonly names = new Map<string, readonly string[]>();
  readonly gaps: Gap[] = [];
  /** Every location that the source knows of, asked for or not. */
  readonly locations = new Set<string>();
  /** The services that have built-in series, asked for or not. */
  readonly services = new Set<string>();
  /** Monitoring charges for each series that it returns. */
  seriesRead = 0;

  /** Runs one part of the reading; its failure is a gap and harms no other part. */
  async attempt<T>(operation: Operation, part: () => Promise<T>): Promise<T | undefined> {
    try {
      return await part();
    } catch (error) {
      this.gaps.push({ operation, fault: toFault(error) });
      return undefined;
    }
  }
}

export interface QuotaSource {
  /** Never rejects: what it cannot read is a gap. */
  read(project: string): Promise<Reading>;
}
