import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/** Suites that run Terraform, install packages or start a browser, and tests of many processes or cases. */
const SLOW = ['test/**/*.slow.test.ts', 'test/terraform/**/*.test.ts', 'test/install/**/*.test.ts'];

export default defineConfig({
  test: {
    env: { METADATA_SERVER_DETECTION: 'none', CHECKPOINT_DISABLE: '1' },
    // By default Vitest leaves one core idle.
    maxWorkers: availableParallelism(),
    // Only there to end a hang: no test measures speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      {
        extends: true,
        // Without isolation, a worker loads Google's clients once instead of once a file.
        test: { name: 'quick', include: ['test/**/*.test.ts'], exclude: SLOW, isolate: false },
      },
      { extends: true, test: { name: 'slow', include: SLOW } },
    ],
  },
});
