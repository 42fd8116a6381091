import { toCallError } from '../google/error.js';
import { carriesLabels, type Labels, labelOf } from '../quota/labels.js';
import { isAppsScript, isExcluded } from '../quota/project.js';
import type { Run } from '../run/run.js';
import { type WalkBounds, WHOLE_HIERARCHY, walkRoots } from './hierarchy.js';
import type { ProjectQuery } from './query.js';

/** A project to read. */
export interface Target {
  readonly id: string;
  /** Asked for by name, so that having nothing to read is a failure. */
  readonly named?: boolean;
  readonly owner?: string;
}

export interface Discovery {
  /** Root => whether every listing at or below it succeeded. */
  readonly roots: ReadonlyMap<string, boolean>;
  readonly projects: number;
}

/** Hands over each project of the query once, as soon as it is known. */
export async function discoverTargets(
  run: Run,
  query: ProjectQuery,
  onTarget: (target: Target) => void,
  bounds: WalkBounds = WHOLE_HIERARCHY,
): Promise<Discovery> {
  const { log } = run;
  const hasRoot = query.roots.length > 0;
  const filtersByLabel = Object.keys(query.labels).length > 0;
  const seen = new Set<string>();
  let projects = 0;

  function claim(id: string): boolean {
    if (seen.has(id)) return false;
    seen.add(id);
    return !isExcluded(query.excludeProjects, id);
  }

  /** A project whose labels could not be read is kept: better one too many than a blind spot. */
  function offer(id: string, named: boolean, labels: Labels | undefined): void {
    if (!named && labels && !carriesLabels(labels, query.labels)) return;
    const owner = labels && query.ownerLabel && labelOf(labels, query.ownerLabel);
    projects++;
    onTarget({ id, ...(named && { named }), ...(owner && { owner }) });
  }

  async function offerUnlisted(id: string, named: boolean): Promise<void> {
    if (!claim(id)) return;
    const needsLabels = query.ownerLabel !== undefined || (filtersByLabel && !named);
    offer(id, named, needsLabels ? await lookUpLabels(run, id) : undefined);
  }

  const named = query.named;
  const [, roots] = await Promise.all([
    Promise.all(named.map((id) => offerUnlisted(id, true))),
    walkRoots(run, query.roots, bounds, ({ id, labels }) => {
      if (!isAppsScript(id) && claim(id)) offer(id, false, labels);
    }),
  ]);
  if (query.defaultProject) {
    await offerUnlisted(query.defaultProject, false);
  }

  const overruled = named.filter((id) => isExcluded(query.excludeProjects, id));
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

async function lookUpLabels(
  { google, failures }: Run,
  project: string,
): Promise<Labels | undefined> {
  try {
    return (await google.call('resourcemanager.projects.get', { project })).labels;
  } catch (error) {
    failures.record({ step: 'label', subject: project, project, error: toCallError(error) });
    return undefined;
  }
}
