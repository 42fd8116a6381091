import { Fault, toFault } from '../../google/error.js';
import { OPERATIONS } from '../../google/operations.js';
import { metricRoot } from '../../quota/series.js';
import type { Run } from '../../run/run.js';
import { type Check, checkOf } from './check.js';

const WRITE = 'monitoring.timeSeries.create';

/** Finds out whether a write would be let in, and stores nothing. */
export async function writeCheck(run: Run): Promise<Check> {
  const { monitoring_project: project, dry_run } = run.config;
  if (dry_run) return { result: 'skipped', title: 'Write metrics', note: 'a dry run writes none' };
  if (!project) {
    const note = 'no project is set; name one, or set GOOGLE_CLOUD_PROJECT';
    return { result: 'failed', title: 'Write metrics', note };
  }
  const fault = await askIam(run, project).catch(() => writeNothing(run, project));
  const findings = fault ? [{ subject: project, operation: WRITE, fault } as const] : [];
  return checkOf(`Write metrics to ${project}`, findings);
}

/** Rejects when Resource Manager cannot be asked, which a run may never need to do. */
async function askIam(run: Run, project: string): Promise<Fault | undefined> {
  const { permission } = OPERATIONS[WRITE];
  const granted = await run.caller.call(
    'resourcemanager.projects.testIamPermissions',
    run.deadlines.reading,
    (options) => run.cloud.resourceManager.testPermissions(project, [permission], options),
  );
  if (granted.includes(permission)) return findBlock(run, project);
  return new Fault('permission-denied', `The caller lacks ${permission}.`);
}

/** A permission is granted even where the API is off; any call to Monitoring tells. */
async function findBlock(run: Run, project: string): Promise<Fault | undefined> {
  const query = { project, prefix: `${metricRoot(run.config.metric_prefix)}monitor/` };
  try {
    await run.caller.call('monitoring.metricDescriptors.list', run.deadlines.reading, (options) =>
      run.cloud.monitoring.listMetricTypes(query, { ...options, pageToken: undefined }),
    );
    return undefined;
  } catch (error) {
    const fault = toFault(error);
    // A writer needs no right to list.
    return fault.reason === 'permission-denied' ? undefined : fault;
  }
}

/** Monitoring checks the caller first, and only then refuses a batch for being empty. */
async function writeNothing(run: Run, project: string): Promise<Fault | undefined> {
  try {
    await run.caller.call(WRITE, run.deadlines.reading, (options) =>
      run.cloud.monitoring.write(project, [], Date.now(), options),
    );
    return undefined;
  } catch (error) {
    return toFault(error);
  }
}
