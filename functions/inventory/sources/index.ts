import type { Source } from '../source.js';
import { globalQuotas, regionalQuotas } from './compute/source.js';
import { builtinQuotas } from './monitoring/source.js';

/** Every source of usages and limits. */
export const SOURCES: readonly Source[] = [globalQuotas, regionalQuotas, builtinQuotas];
