import type { CallError } from '../google/error.js';
import { keepsQuota } from '../quota/filter.js';
import { joinQuotas } from '../quota/join.js';
import { type Quota, withoutDuplicates } from '../quota/quota.js';
import type { Run } from '../run/run.js';
import type { Target } from './discovery/targets.js';
import { excuseFor, isFromCompute } from './excuses.js';
import type { QuotaQuery } from './query.js';
import { type ProjectReader, Reading, type Source } from './source.js';

export interface SourceError {
  readonly source: Source;
  readonly error: CallError;
}

export interface ProjectResult {
  readonly target: Target;
  /** `empty`: rightly nothing to read. `incomplete`: it has errors, and perhaps quotas too. */
  readonly status: 'read' | 'empty' | 'incomplete';
  /** Those that the query keeps. */
  readonly quotas: readonly Quota[];
  /** Without those that are expected of a project with nothing to read. */
  readonly errors: readonly SourceError[];
  /** It is incomplete for want of time, or of the request quota that all projects share. */
  readonly isUnfinished: boolean;
}

/** A result, and what it was made from. */
export interface ProjectDetails {
  readonly result: ProjectResult;
  readonly readings: readonly Reading[];
  readonly unfiltered: readonly Quota[];
  /** Why an empty project has nothing to read. */
  readonly excuse: CallError | undefined;
}

/** The sources that a query needs, opened for one run. */
export class OpenSources {
  readonly #readers = new Map<Source, ProjectReader>();

  constructor(
    { google, clock, deadlines }: Run,
    private readonly query: QuotaQuery,
  ) {
    for (const source of query.sources) {
      const why = `The ${source.name} used up their share of the time limit.`;
      const client = source.timeShare
        ? google.until(deadlines.reading.share(source.timeShare, why))
        : google;
      const reader = source.open({ query, google: client, clock });
      if (reader) this.#readers.set(source, reader);
    }
  }

  get list(): Source[] {
    return [...this.#readers.keys()];
  }

  /** Asks every source, and joins what they found. Never rejects. */
  async read(target: Target): Promise<ProjectDetails> {
    const found = await Promise.all(
      [...this.#readers].map(async ([source, read]) => {
        const reading = new Reading();
        await reading.attempt(() => read(target.id, reading));
        return { reading, errors: reading.errors.map((error) => ({ source, error })) };
      }),
    );
    const readings = found.map(({ reading }) => reading);
    const allErrors = found.flatMap(({ errors }) => errors);

    const causes = allErrors.map(({ error }) => error);
    const byLocation = new Map(readings.flatMap(({ computeApiNames }) => [...computeApiNames]));

    const unfiltered = joinQuotas({
      usages: readings.flatMap(({ usages }) => usages),
      limits: readings.flatMap(({ limits }) => limits),
      computeApi: {
        byLocation,
        isComplete: !causes.some(isFromCompute),
      },
    });
    const quotas = withoutDuplicates(unfiltered.filter((quota) => keepsQuota(this.query, quota)));
    const isExcused = excuseFor(target, causes, byLocation.size > 0);
    const errors = allErrors.filter(({ error }) => !isExcused(error));
    const status = errors.length > 0 ? 'incomplete' : allErrors.length > 0 ? 'empty' : 'read';
    const isUnfinished = errors.some(({ error }) => needsMoreTime(error));
    const excuse = status === 'empty' ? causes[0] : undefined;
    return {
      result: { target, status, quotas, errors, isUnfinished },
      readings,
      unfiltered,
      excuse,
    };
  }
}

function needsMoreTime(error: CallError): boolean {
  return error.reason === 'out-of-time' || (error.reason === 'throttled' && !isFromCompute(error));
}
