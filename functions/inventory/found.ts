import type { CallError } from '../google/error.js';
import { Definitions } from '../quota/definitions.js';
import type { Amounts } from '../quota/join.js';
import type { RefusedMinutes } from '../quota/refusals.js';
import { isFromCompute } from './excuses.js';
import type { RateType, Reading } from './source.js';

/** What several sources found in one project. */
export interface Found extends Amounts {
  readonly refusals: readonly RefusedMinutes[];
  readonly rateTypes: readonly RateType[];
  readonly unusedLimits: ReadonlyMap<string, readonly number[]>;
  readonly errors: readonly CallError[];
}

export function foundIn(readings: readonly Reading[]): Found {
  return {
    errors: readings.flatMap(({ errors }) => errors),
    usages: readings.flatMap(({ usages }) => usages),
    limits: readings.flatMap(({ limits }) => limits),
    definitions: new Definitions(readings.flatMap(({ definitions }) => definitions)),
    refusals: readings.flatMap(({ refusals }) => refusals),
    rateTypes: readings.flatMap(({ rateTypes }) => rateTypes),
    unusedLimits: new Map(readings.flatMap(({ unusedLimits }) => [...unusedLimits])),
    computeApi: {
      byLocation: new Map(readings.flatMap(({ computeApiNames }) => [...computeApiNames])),
      isComplete: !readings.some(({ errors }) => errors.some(isFromCompute)),
    },
  };
}
