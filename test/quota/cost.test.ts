import { expect, it } from 'vitest';
import { monthlyCost } from '../../functions/quota/cost.js';
import { nearedLimits } from '../../functions/quota/monitoring-limits.js';

it.each([
  // 14,250 x 730 x 8 bytes is 79.4 MiB, inside the free 150.
  [14_250, 0, { list: 20.48, afterFreeTier: 0 }],
  [100_000, 0, { list: 143.69, afterFreeTier: 104.99 }],
  [0, 10_000, { list: 3.65, afterFreeTier: 3.15 }],
])('prices %d series written and %d read each hour', (written, read, cost) => {
  expect(monthlyCost(written, read)).toEqual(cost);
});

it('warns from 80% of the active series of one type, shards included', () => {
  const counted = new Map([
    ['utilization', 80_000],
    ['cpus/usage', 90_000],
  ]);
  expect(nearedLimits(counted)).toEqual([]);
  expect(nearedLimits(counted, 1.8)).toEqual([
    expect.stringContaining('162000 series of cpus/usage'),
  ]);
});

it('warns from 80% of the metric types', () => {
  const types = (count) => new Map(Array.from({ length: count }, (_, index) => [`${index}`, 1]));
  expect(nearedLimits(types(7999))).toEqual([]);
  expect(nearedLimits(types(8000))).toEqual([expect.stringContaining('8000 metric types')]);
});
