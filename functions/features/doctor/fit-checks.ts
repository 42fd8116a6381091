import { CallError } from '../../google/error.js';
import { OPERATIONS, type Operation } from '../../google/operations.js';
import type { Run } from '../../run/run.js';
import type { Check } from './check.js';
import type { Sample } from './sample.js';

const TITLE = 'Use check and room';
/** Whatever the configuration reads, these commands read every region and Compute's built-in quotas. */
const OPERATIONS_OF_FIT: readonly Operation[] = [
  'compute.projects.get',
  'compute.regions.list',
  'compute.machineTypes.aggregatedList',
  'monitoring.metricDescriptors.list',
  'monitoring.timeSeries.list',
  'cloudquotas.quotaInfos.list',
];

/** Asks IAM about one project. It only warns, since the function needs none of this. */
export async function fitChecks({ google }: Run, { targets: [target] }: Sample): Promise<Check[]> {
  if (!target) return [];
  const project = target.id;
  const permissions = OPERATIONS_OF_FIT.map((operation) => OPERATIONS[operation].permission);
  const granted = await google
    .call('resourcemanager.projects.testIamPermissions', { project, permissions })
    .catch(() => undefined);
  if (!granted) {
    return [
      { result: 'skipped', title: TITLE, note: `cannot ask for the permissions in ${project}` },
    ];
  }

  const lacking = OPERATIONS_OF_FIT.filter((one) => !granted.includes(OPERATIONS[one].permission));
  if (lacking.length === 0)
    return [{ result: 'ok', title: TITLE, note: `permissions in ${project}` }];
  const message = `The caller lacks ${lacking.map((one) => OPERATIONS[one].permission).join(', ')}.`;
  const failures = lacking.map((operation) => ({
    subject: project,
    error: new CallError('permission-denied', message, { operation }),
  }));
  return [{ result: 'warned', title: TITLE, note: 'the function can do without', failures }];
}
