import type { Source } from '../source.js';
import { cloudQuotasLimits } from './cloud-quotas/source.js';
import { globalQuotas, regionalQuotas } from './compute/source.js';
import { usageHistory } from './history/source.js';
import { longRateWindows } from './monitoring/long-windows.js';
import { builtinQuotas } from './monitoring/source.js';
import { neverUsedQuotas } from './never-used/source.js';

/** Every source of usages and limits. One that `followsOthers` sees what those before it found. */
export const SOURCES: readonly Source[] = [
  globalQuotas,
  regionalQuotas,
  builtinQuotas,
  cloudQuotasLimits,
  longRateWindows,
  usageHistory,
  neverUsedQuotas,
];
