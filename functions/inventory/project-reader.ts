import type { CallError } from '../google/error.js';
import { keepsName, keepsQuota } from '../quota/filter.js';
import type { History } from '../quota/history.js';
import { COMPUTE_SERVICE } from '../quota/identity.js';
import { joinQuotas } from '../quota/join.js';
import { type Quota, withoutDuplicates } from '../quota/quota.js';
import { joinRefusals, type Refusal } from '../quota/refusals.js';
import type { Run } from '../run/run.js';
import type { Target } from './discovery/targets.js';
import { excuseFor, isFromCompute } from './excuses.js';
import { foundIn } from './found.js';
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
  readonly refusals: readonly Refusal[];
  /** If the query asks for them. Their quotas need not be among `quotas`. */
  readonly histories: readonly History[];
  /** Errors that leave limits unknown, but the project up. */
  readonly warnings: readonly SourceError[];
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
    const bySource = await this.#ask(target.id);
    const readings = [...bySource.values()];
    const ofSources = (part: 'errors' | 'warnings'): SourceError[] =>
      [...bySource].flatMap(([source, reading]) =>
        reading[part].map((error) => ({ source, error })),
      );
    const found = foundIn(readings);

    const unfiltered = joinQuotas(found);
    const lostLimits = readings.some((reading) => reading.lostLimits);
    const quotas = withoutDuplicates(
      unfiltered.filter(
        (quota) => keepsQuota(this.query, quota) && !(lostLimits && this.#isKeptByAccident(quota)),
      ),
    );
    const refusals = joinRefusals(found.refusals, found.definitions, found.computeApi).filter(
      (refusal) => keepsName(this.query, refusal),
    );

    const histories = readings.flatMap((reading) => reading.histories);

    const causes = readings.flatMap((reading) => reading.errors);
    const { byLocation, isComplete } = found.computeApi;
    const compute = byLocation.size > 0 ? 'answered' : isComplete ? 'not-asked' : 'failed';
    const isExcused = excuseFor(target, causes, compute);
    const errors = ofSources('errors').filter(({ error }) => !isExcused(error));
    const isEmpty = causes.length > 0 && unfiltered.length + refusals.length === 0;
    const status = errors.length > 0 ? 'incomplete' : isEmpty ? 'empty' : 'read';
    const isUnfinished = errors.some(({ error }) => needsMoreTime(error));
    const warnings = ofSources('warnings');
    const excuse = status === 'empty' ? causes[0] : undefined;
    return {
      result: { target, status, quotas, refusals, histories, errors, warnings, isUnfinished },
      readings,
      unfiltered,
      excuse,
    };
  }

  async #ask(project: string): Promise<Map<Source, Reading>> {
    const readings = new Map<Source, Reading>();
    const started: Promise<unknown>[] = [];
    for (const [source, read] of this.#readers) {
      if (source.followsOthers) await Promise.all(started);
      const before = foundIn(source.followsOthers ? [...readings.values()] : []);
      const reading = new Reading();
      readings.set(source, reading);
      started.push(reading.attempt(() => read(project, reading, before)));
    }
    await Promise.all(started);
    return readings;
  }

  /**
   * With its limit, this quota might be below `minRatio` or have the Compute API's name. Writing it
   * because a list failed once would create series and metric types that stay.
   */
  #isKeptByAccident({ limit, form, service }: Quota): boolean {
    return (
      limit === undefined &&
      (this.query.minRatio > 0 || (form === 'consumer' && service === COMPUTE_SERVICE))
    );
  }
}

function needsMoreTime(error: CallError): boolean {
  return error.reason === 'out-of-time' || (error.reason === 'throttled' && !isFromCompute(error));
}
