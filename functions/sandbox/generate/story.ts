import { cleanedUpWeekly, growing, growingOnWorkingDays, oneStep, type Past } from './past.js';

export interface Reading {
  usage: number;
  limit: number;
}

/** Makes up the reading of a quota in use, unless a hotspot has it. */
export type ReadingSource = (quota: string, location: string, limit: number) => Reading;

/** A quota that stands out from a project's ordinary use. */
export interface Hotspot extends Reading {
  /** A Compute API quota, or one that `workload.ts` or `families.ts` names. */
  quota: string;
  location: string;
  /** The minutes in which Google refused requests. Only `NVIDIA_H100` takes this. */
  exceededMinutesAgo?: readonly number[];
  /** Without it, the usage has not changed in six weeks. */
  past?: Past;
  /** Limits that were granted in other regions, and never used. Only `NVIDIA_H100` takes this. */
  grantedElsewhere?: Record<string, number>;
}

const hot = (
  quota: string,
  location: string,
  usage: number,
  limit: number,
  past?: Past,
): Hotspot => ({
  quota,
  location,
  usage,
  limit,
  past,
});

/** The first projects of every generated organization, and the demo's fullest quotas. */
export const STORY: readonly { id: string; team: string; env: string; hotspots: Hotspot[] }[] = [
  {
    id: 'checkout-prod',
    team: 'payments',
    env: 'prod',
    hotspots: [
      hot('C4', 'us-central1', 480, 500, growing(4)),
      hot('SSL_CERTIFICATES', 'global', 22, 30),
    ],
  },
  {
    id: 'shop-web-prod',
    team: 'storefront',
    env: 'prod',
    hotspots: [hot('IN_USE_ADDRESSES', 'europe-west1', 68, 69, oneStep(30, 4))],
  },
  {
    id: 'ml-training',
    team: 'ml',
    env: 'prod',
    hotspots: [
      {
        ...hot('NVIDIA_H100', 'us-east4', 56, 64),
        exceededMinutesAgo: Array.from({ length: 14 }, (_, index) => 12 + index),
        grantedElsewhere: { 'europe-west4': 128, 'us-central1': 32 },
      },
      hot('HYPERDISK', 'us-east4', 66_560, 102_400),
    ],
  },
  {
    id: 'shared-vpc-host',
    team: 'platform',
    env: 'prod',
    hotspots: [
      hot('FIREWALLS', 'global', 183, 200, growing(2, 12)),
      hot('PEERINGS', 'global', 19, 25),
    ],
  },
  {
    id: 'warehouse-prod',
    team: 'data',
    env: 'prod',
    hotspots: [hot('SSD_TOTAL_GB', 'us-central1', 34_600, 40_960, growingOnWorkingDays(500))],
  },
  {
    id: 'ci-runners',
    team: 'platform',
    env: 'dev',
    hotspots: [
      hot('CPUS', 'europe-west4', 1968, 2400, cleanedUpWeekly(150)),
      hot('GKE_NODES', 'europe-west4', 4650, 5000),
    ],
  },
  {
    id: 'ledger-prod',
    team: 'payments',
    env: 'prod',
    hotspots: [hot('SERVICE_ACCOUNTS', 'global', 70, 100, growing(0.5))],
  },
  {
    id: 'backup-vault',
    team: 'platform',
    env: 'prod',
    hotspots: [hot('SNAPSHOTS', 'global', 3085, 5000, growing(45))],
  },
  {
    id: 'ml-serving',
    team: 'ml',
    env: 'prod',
    hotspots: [
      hot('NVIDIA_L4_GPUS', 'asia-east1', 9, 16),
      hot('VERTEX_AI_REQUESTS', 'asia-east1', 270, 300),
    ],
  },
  { id: 'shop-web-staging', team: 'storefront', env: 'staging', hotspots: [] },
  { id: 'checkout-dev', team: 'payments', env: 'dev', hotspots: [] },
  { id: 'analytics-dev', team: 'data', env: 'dev', hotspots: [] },
];
