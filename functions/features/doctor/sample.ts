import type { ResourceManager } from '../../google/apis.js';
import { discoverTargets, type Target } from '../../inventory/targets.js';
import { type LogEntry, Logger } from '../../run/logger.js';
import type { Run } from '../../run/run.js';

/** Resource Manager allows ten calls a second, and a folder takes two. */
const MAX_FOLDERS = 15;
const MAX_FOLDERS_PER_PARENT = 8;
/** Of the named projects, and again of the discovered ones. */
const MAX_PROJECTS = 30;

export interface Sample {
  readonly targets: readonly Target[];
  /** How many projects the sample was drawn from. */
  readonly projectsSeen: number;
  readonly foldersListed: number;
  /** Discovery stopped early, so there may be more projects. */
  readonly isCutShort: boolean;
}

/** Whether there are projects, or may be, that the sample leaves out. */
export function isPartial({ targets, projectsSeen, isCutShort }: Sample): boolean {
  return isCutShort || targets.length < projectsSeen;
}

/** The real discovery, held to a few seconds on an organization of any size. */
export async function drawSample(run: Run): Promise<Sample> {
  const { config, cloud } = run;
  let foldersListed = 0;
  let isCutShort = false;

  const resourceManager: ResourceManager = {
    ...cloud.resourceManager,
    async listProjects(parent, options) {
      const { items, nextPageToken } = await cloud.resourceManager.listProjects(parent, options);
      // A page can be empty and still not be the last.
      if (items.length === 0) return { items, nextPageToken };
      isCutShort ||= nextPageToken !== undefined;
      return { items };
    },
    async listFolders(parent, options) {
      const { items, nextPageToken } = await cloud.resourceManager.listFolders(parent, options);
      const taken = items.slice(0, Math.min(MAX_FOLDERS - foldersListed, MAX_FOLDERS_PER_PARENT));
      foldersListed += taken.length;
      isCutShort ||= taken.length < items.length || nextPageToken !== undefined;
      return { items: taken };
    },
  };

  const projects = config.projects && spread(config.projects);
  const found: Target[] = [];
  const remarks: LogEntry[] = [];
  const log = new Logger((entry) => remarks.push(entry));
  await discoverTargets(
    { ...run, log, config: { ...config, projects }, cloud: { ...cloud, resourceManager } },
    (target) => found.push(target),
  );
  // That nothing was found, say, need not hold beyond the sample.
  if (!isCutShort) for (const { severity, message } of remarks) run.log.write(severity, message);

  found.sort((a, b) => (a.id < b.id ? -1 : 1));
  const unsampled = new Set(config.projects);
  for (const { id } of found) unsampled.delete(id);
  const leftOut = (config.projects?.length ?? 0) > MAX_PROJECTS ? unsampled.size : 0;
  return {
    targets: [...found.filter((t) => t.named), ...spread(found.filter((t) => !t.named))],
    projectsSeen: found.length + leftOut,
    foldersListed,
    isCutShort,
  };
}

/** At most `MAX_PROJECTS`, from all parts of the list. */
function spread<T>(all: readonly T[]): T[] {
  const step = Math.max(all.length / MAX_PROJECTS, 1);
  return all.filter((_, index) => Math.floor(index / step) !== Math.floor((index - 1) / step));
}
