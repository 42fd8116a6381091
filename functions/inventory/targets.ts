import { toFault } from '../google/error.js';
import { carriesLabels, isAppsScript, isExcluded, type Labels, labelOf } from '../quota/filter.js';
import { monitoringProjectOf, type Run } from '../run/run.js';
import { walkRoots } from './hierarchy.js';

/** A project to read. */
export interface Target {
  readonly id: string;
  /** Asked for by name, so that having nothing to read is a fault. */
  readonly named?: boolean;
  readonly owner?: string;
}

export interface Discovery {
  /** Root => whether every listing at or below it succeeded. */
  readonly roots: ReadonlyMap<string, boolean>;
  readonly projects: number;
}

/** Hands over each project of the configuration once, as soon as it is known. */
export async function discoverTargets(
  run: Run,
  onTarget: (target: Target) => void,
): Promise<Discovery> {
  const { config, log } = run;
  const hasRoot = config.discovery_root.length > 0;
  const filtersByLabel = Object.keys(config.project_labels).length > 0;
  const seen = new Set<string>();
  let projects = 0;

  function claim(id: string): boolean {
    if (seen.has(id)) return false;
    seen.add(id);
    return !isExcluded(config.exclude_projects, id);
  }

  /** A project whose labels could not be read is kept: better one too many than a blind spot. */
  function offer(id: string, named: boolean, labels: Labels | undefined): void {
    if (!named && labels && !carriesLabels(labels, config.project_labels)) return;
    const owner = labels && config.owner_label && labelOf(labels, config.owner_label);
    projects++;
    onTarget({ id, ...(named && { named }), ...(owner && { owner }) });
  }

  async function offerUnlisted(id: string, named: boolean): Promise<void> {
    if (!claim(id)) return;
    const needsLabels = config.owner_label !== undefined || (filtersByLabel && !named);
    offer(id, named, needsLabels ? await lookUpLabels(run, id) : undefined);
  }

  const named = config.projects ?? (hasRoot ? [] : [monitoringProjectOf(run)]);
  const [, roots] = await Promise.all([
    Promise.all(named.map((id) => offerUnlisted(id, true))),
    walkRoots(run, ({ id, labels }) => {
      if (!isAppsScript(id) && claim(id)) offer(id, false, labels);
    }),
  ]);
  if (hasRoot && !config.projects && config.monitoring_project) {
    await offerUnlisted(config.monitoring_project, false);
  }

  const overruled = named.filter((id) => isExcluded(config.exclude_projects, id));
  if (overruled.length > 0) {
    log.write('INFO', `Left out by exclude_projects, though named: ${overruled.join(', ')}.`);
  }
  if (filtersByLabel && !hasRoot) {
    log.write('WARNING', 'project_labels has no effect without discovery_root.');
  }
  if (projects === 0 && [...roots.values()].every(Boolean)) {
    log.write(
      'WARNING',
      'No project to read. Check discovery_root, project_labels and exclude_projects.',
    );
  }
  return { roots, projects };
}

async function lookUpLabels(run: Run, project: string): Promise<Labels | undefined> {
  const operation = 'resourcemanager.projects.get';
  try {
    const { labels } = await run.caller.call(operation, run.deadlines.reading, (options) =>
      run.cloud.resourceManager.getProject(project, options),
    );
    return labels;
  } catch (error) {
    const fault = toFault(error);
    run.problems.report({ step: 'label', operation, subject: project, project, fault });
    return undefined;
  }
}
