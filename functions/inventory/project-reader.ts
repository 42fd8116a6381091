import type { CallError, Reason } from '../google/error.js';
import { OPERATIONS } from '../google/operations.js';
import { keepsQuota } from '../quota/filter.js';
import { joinQuotas } from '../quota/join.js';
import { type Quota, withoutDuplicates } from '../quota/quota.js';
import type { Run } from '../run/run.js';
import type { QuotaQuery } from './query.js';
import { type ProjectReader, Reading, type Source } from './source.js';
import type { Target } from './targets.js';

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
}

/** A result, and what it was made from. */
export interface ProjectDetails {
  readonly result: ProjectResult;
  readonly readings: readonly Reading[];
  readonly unfiltered: readonly Quota[];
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

    const unfiltered = joinQuotas({
      usages: readings.flatMap(({ usages }) => usages),
      limits: readings.flatMap(({ limits }) => limits),
      computeApi: {
        byLocation: new Map(readings.flatMap(({ computeApiNames }) => [...computeApiNames])),
        isComplete: !allErrors.some(isFromCompute),
      },
    });
    const quotas = withoutDuplicates(unfiltered.filter((quota) => keepsQuota(this.query, quota)));
    const errors = target.named ? allErrors : unexcused(allErrors);
    const status = errors.length > 0 ? 'incomplete' : allErrors.length > 0 ? 'empty' : 'read';
    return { result: { target, status, quotas, errors }, readings, unfiltered };
  }
}

function isFromCompute({ error: { operation } }: SourceError): boolean {
  return operation !== undefined && OPERATIONS[operation].quota === 'compute';
}

/**
 * The errors that are failures in a discovered project. One that is deleted or has no billing runs
 * nothing; one with the Compute API off may still use other services.
 */
function unexcused(errors: readonly SourceError[]): SourceError[] {
  const computeSaid = (one: SourceError, ...reasons: Reason[]): boolean =>
    isFromCompute(one) && reasons.includes(one.error.reason);
  if (errors.some((one) => computeSaid(one, 'project-deleted', 'billing-disabled'))) return [];
  if (!errors.some((one) => computeSaid(one, 'api-disabled'))) return [...errors];
  // With the Compute API off, only Monitoring can tell that billing is off too.
  return errors.filter(
    (one) => !computeSaid(one, 'api-disabled') && one.error.reason !== 'billing-disabled',
  );
}
