import type { BuiltinSeries } from '../estate.js';
import { deepFreeze } from '../frozen.js';

const ROWS = [
  ['compute.googleapis.com/instance/cpu/utilization', 'gce_instance', 'GAUGE', 0.25],
  ['compute.googleapis.com/instance/memory/balloon/ram_used', 'gce_instance', 'GAUGE', 1 << 30],
  ['serviceruntime.googleapis.com/api/request_count', 'consumed_api', 'DELTA', 40],
  ['logging.googleapis.com/byte_count', 'gce_instance', 'DELTA', 9000],
  // A made-up type that ends like a quota family's.
  ['file.googleapis.com/nfs/server/usage', 'filestore_instance', 'GAUGE', 70],
] as const;

/** Metrics that are active in every project and are no quotas, so a reader must pass them over. */
export const BACKGROUND_SERIES: readonly BuiltinSeries[] = deepFreeze(
  ROWS.map(([type, resourceType, metricKind, value]) => ({
    type,
    metricKind,
    valueType: Number.isInteger(value) ? 'INT64' : 'DOUBLE',
    resource: { type: resourceType, labels: {} },
    labels: {},
    points: { everySeconds: 60, fromAgeSeconds: 86_400, value },
  })),
);
