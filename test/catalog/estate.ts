import { quotaInfo } from '../../functions/sandbox/index.js';
import { planOf } from '../check/support.js';
import { inSandbox, temporaryFile } from '../support/cli.js';
import { project, quota } from '../support/harness.js';

export const P = 'shop-prod';
export const REGION = 'us-east1';
export const REGIONS = [REGION, 'us-west1'];
export const EMAIL = ['--email', 'me@example.com'];
export const BY_FAMILY = 'compute.googleapis.com/cpus_per_vm_family';
export const HYPERDISK = 'compute.googleapis.com/hyperdisk_balanced_total_storage';

/** A limit in each region. `values` has the region's own, by the value of `dimension` if there is one. */
export const regionalInfo = (metric, quotaId, value, { dimension, values = {}, ...more } = {}) =>
  quotaInfo({
    metric,
    quotaId,
    value,
    dimensions: ['region', ...(dimension ? [dimension] : [])],
    locations: REGIONS,
    overrides: Object.entries(values).map(([key, own]) => ({
      dimensions: { region: REGION, ...(dimension && { [dimension]: key }) },
      value: own,
    })),
    ...more,
  });

export const roomyRegion = (...more) => [
  ...['INSTANCES', 'DISKS_TOTAL_GB'].map((name) => quota(name, 0, -1)),
  ...more,
];

/** The words of each command that the text prints, as a shell would pass them on. */
export function commandsIn(text) {
  const lines =
    text.replaceAll('\\\n', ' ').match(/quota-monitor (increase|requests) [^&"\n]*/g) ?? [];
  return lines.map((line) =>
    line
      .match(/'[^']*'|\S+/g)
      .slice(1)
      .map((word) => word.replaceAll("'", '')),
  );
}

export async function inProject(overrides) {
  const regions = Object.fromEntries(REGIONS.map((region) => [region, roomyRegion()]));
  const context = await inSandbox([project(P, { regions, ...overrides })]);
  async function json(args) {
    const words = typeof args === 'string' ? args.split(' ') : args;
    const result = await context.cli([...words, '--format', 'json']);
    return { ...result, output: JSON.parse(result.stdout || 'null') };
  }
  const planFile = (changes) => temporaryFile(JSON.stringify(planOf(changes)));
  return { ...context, json, check: (...changes) => json(['check', planFile(changes)]) };
}
