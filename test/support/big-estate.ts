// For the tests of runs that are too large for one instance.

import { GLOBAL_ONLY, projects, ROOT } from './harness.js';

export const payload = {
  ...GLOBAL_ONLY,
  discovery_root: ROOT,
  projects: [],
  owner_label: 'team',
  schedule_name: 'big',
};
export const estate = (count) => projects(count, { labels: { team: 'web' } });
export const allUp = (count) => Array(count).fill(1);
