import type { Page, PageOptions, ProjectInfo } from '../google/apis.js';
import { toFault } from '../google/error.js';
import type { Operation } from '../google/operations.js';
import type { Run } from '../run/run.js';

/**
 * Hands over each project below the roots as soon as its page arrives. Resolves to whether each
 * root was listed whole.
 */
export async function walkRoots(
  { config, cloud, caller, deadlines, problems }: Run,
  onProject: (project: ProjectInfo) => void,
): Promise<Map<string, boolean>> {
  // Roots can overlap: a folder is listed once and answers for every root above it.
  const walks = new Map<string, Promise<boolean>>();

  function walk(parent: string): Promise<boolean> {
    const started = walks.get(parent) ?? walkChildren(parent);
    walks.set(parent, started);
    return started;
  }

  async function walkChildren(parent: string): Promise<boolean> {
    const below: Promise<boolean>[] = [];
    const listings = await Promise.all([
      list('resourcemanager.projects.list', parent, cloud.resourceManager.listProjects, onProject),
      list('resourcemanager.folders.list', parent, cloud.resourceManager.listFolders, (folder) =>
        below.push(walk(folder)),
      ),
    ]);
    return [...listings, ...(await Promise.all(below))].every(Boolean);
  }

  async function list<T>(
    operation: Operation,
    parent: string,
    send: (parent: string, options: PageOptions) => Promise<Page<T>>,
    onItem: (item: T) => void,
  ): Promise<boolean> {
    try {
      const pages = caller.pages(operation, deadlines.reading, (page) => send(parent, page));
      for await (const { items } of pages) for (const item of items) onItem(item);
      return true;
    } catch (error) {
      problems.report({ step: 'discover', operation, subject: parent, fault: toFault(error) });
      return false;
    }
  }

  const roots = config.discovery_root.map(async (root) => [root, await walk(root)] as const);
  return new Map(await Promise.all(roots));
}
