import { allocationQuota, familyQuota } from '../../functions/sandbox/index.js';
import { project, quota } from './harness.js';

export const DAY = 86_400;
export const daysAgo = (age) => Math.max(Math.floor(age / DAY), 0);
export const growingTo = (usage, perDay) => (age) => usage - perDay * daysAgo(age);
export const twin = (name, location, usage, more = {}) =>
  allocationQuota({ metric: `compute.googleapis.com/${name}`, location, usage, ...more });

/** CPUs fill in 20 days, C4 in 10, service accounts in 30 and disks in 200. */
export const shop = (id = 'shop-prod') =>
  project(id, {
    labels: { team: 'web' },
    global: [quota('NETWORKS', 4, 5), quota('IMAGES', 7, 100), quota('ROUTES', 9, 100)],
    regions: {
      'us-east1': [quota('CPUS', 600, 800), quota('DISKS_TOTAL_GB', 1000, 5000)],
      'us-west1': [quota('CPUS', 600, 800)],
    },
    builtin: [
      ...twin('cpus', 'us-east1', growingTo(600, 10)),
      ...twin('cpus', 'us-west1', (age) => (daysAgo(age) < 5 ? 600 : 300)),
      ...twin('disks_total_storage', 'us-east1', growingTo(1000, 20)),
      ...twin('networks', 'global', () => 4),
      ...twin('routes', 'global', growingTo(9, 1), { historySeconds: 5 * DAY }),
      ...familyQuota({
        family: 'C4',
        location: 'us-east1',
        usage: growingTo(450, 5),
        limit: 500,
        everySeconds: 3600,
      }),
      ...familyQuota({ family: 'N4', location: 'us-east1', usage: 480, limit: 500 }),
      ...allocationQuota({
        metric: 'iam.googleapis.com/quota/service-account-count',
        usage: growingTo(70, 1),
        limits: { ServiceAccountsPerProject: 100 },
      }),
    ],
  });
