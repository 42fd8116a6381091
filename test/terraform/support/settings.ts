import { read } from '../../support/docs.js';

/** The README's variables for an organization. */
export const README_SETTINGS = /```hcl\n([^`]*discovery_root[^`]*)```/.exec(read('README.md'))[1];

/** The `quota_config` that reads least: the project-wide quotas of the Compute API. */
export const COMPUTE_API_ONLY = {
  regions: ['global'],
  services: [],
  rates: false,
  exceeded: false,
  ip_ranges: false,
  forecast: false,
};
