import * as z from 'zod';
import { GLOBAL } from '../quota/quota.js';
import * as value from './values.js';

/** The one description of the payload: flags, docs and the JSON Schema all derive from it. */
export const payloadSchema = z.strictObject({
  monitoring_project: value.projectId
    .optional()
    .describe('Where metrics are written. Default: the host project.'),
  discovery_root: value
    .listOf(value.root)
    .default([])
    .describe('Read every active project below these: organizations/N or folders/N.'),
  projects: value
    .listOf(value.projectId)
    .optional()
    .describe(
      'Projects to read besides the discovered ones. Default: monitoring_project; beside a root, [] leaves it out.',
    ),
  regions: value
    .listOf(value.region)
    .default([GLOBAL])
    .describe('Regions or globs such as europe-*; global for project-level quotas; all for both.'),
  include: value
    .listOf(value.quotaPrefix)
    .default([])
    .describe('Keep only quotas whose name starts with one of these.'),
  exclude: value
    .listOf(value.quotaPrefix)
    .default([])
    .describe('Drop quotas whose name starts with one of these. Wins over include.'),
  exclude_projects: value
    .listOf(value.projectGlob)
    .default([])
    .describe('Skip projects whose id matches one of these globs.'),
  project_labels: value.labels
    .default({})
    .describe('Discover only projects that carry all of these labels.'),
  owner_label: value.labelKey
    .optional()
    .describe('The project label whose value becomes the owner label of utilization.'),
  services: value
    .listOf(value.service)
    .default([])
    .describe(
      'Also read the built-in quota metrics of these services, such as compute.googleapis.com, or all.',
    ),
  metric_prefix: value.metricPrefix
    .default('quota')
    .describe('The part of each metric type after custom.googleapis.com/.'),
  quota_label: value.flag.default(true).describe('Put the quota label (18/24) on ratio series.'),
  skip_unused: value.flag
    .optional()
    .describe('Leave out quotas whose usage is 0. Default: true if regions holds all.'),
  min_ratio: value.fraction.default(0).describe('Leave out quotas whose ratio is below this.'),
  schedule_name: value.scheduleName
    .default('default')
    .describe('The schedule label of the health metrics.'),
  dry_run: value.flag.default(false).describe('Read and count, but write nothing.'),
  verbose: value.flag.default(false).describe('Log at debug level.'),
});

type Payload = z.output<typeof payloadSchema>;
export type PayloadKey = keyof Payload;

export const PAYLOAD_KEYS: readonly PayloadKey[] = payloadSchema.keyof().options;
export const KEY_ALIASES: Readonly<Record<string, PayloadKey>> = {
  discover_root: 'discovery_root',
};

/** A valid payload, with the defaults that depend on other keys filled in. */
export type Config = Readonly<Payload & { skip_unused: boolean }>;
