import type { Labels, QuotaPreference } from '../api-shapes.js';
import { DAY } from '../builders/points.js';

interface PastRequest {
  project: string;
  quotaId: string;
  dimensions: Labels;
  preferred: number;
  /** The limit that the story gives the quota. */
  limit: number;
  /** Without one, it is pending. */
  answer?: string;
  daysAgo: number;
}

const REQUESTS: readonly PastRequest[] = [
  {
    project: 'warehouse-prod',
    quotaId: 'SSD-TOTAL-GB-per-project-region',
    dimensions: { region: 'us-central1' },
    preferred: 61_440,
    limit: 40_960,
    daysAgo: 1,
  },
  {
    project: 'ml-training',
    quotaId: 'GPUS-PER-GPU-FAMILY-per-project-region',
    dimensions: { region: 'us-east4', gpu_family: 'NVIDIA_H100' },
    preferred: 256,
    limit: 64,
    answer: 'denied',
    daysAgo: 6,
  },
  {
    project: 'ci-runners',
    quotaId: 'CPUS-per-project-region',
    dimensions: { region: 'europe-west4' },
    preferred: 2400,
    limit: 2400,
    answer: 'approved to 2400',
    daysAgo: 50,
  },
];

/** The increase requests of a project in the story. */
export function pastRequests(project: string, now = Date.now()): QuotaPreference[] {
  return REQUESTS.filter((request) => request.project === project).map(
    ({ quotaId, dimensions, preferred, limit, answer, daysAgo }, index) => ({
      name: `projects/${project}/locations/global/quotaPreferences/request-${index + 1}`,
      service: 'compute.googleapis.com',
      quotaId,
      dimensions,
      quotaConfig: {
        preferredValue: `${preferred}`,
        grantedValue: `${limit}`,
        stateDetail: answer && `Quota request ${answer}`,
      },
      reconciling: !answer,
      etag: 'made-up',
      // At midnight, so that an estate is the same each time it is generated that day.
      updateTime: new Date((Math.floor(now / 1000 / DAY) - daysAgo) * DAY * 1000).toISOString(),
    }),
  );
}
