import type { Page, ProjectInfo } from '../google/apis.js';
import { toCallError } from '../google/error.js';
import type { Run } from '../run/run.js';

/** Lets a caller walk only a part of the hierarchy. */
export interface WalkBounds {
  /** Which of one page's folders to enter. */
  pickFolders(folders: readonly string[]): readonly string[];
  /** Called when there is a further page. */
  wantsNextPage(itemsOnThisPage: number): boolean;
}

export const WHOLE_HIERARCHY: WalkBounds = {
  pickFolders: (folders) => folders,
  wantsNextPage: () => true,
};

/**
 * Hands over each project below the roots as soon as its page arrives. Resolves to whether each
 * root was listed completely.
 */
export async function walkRoots(
  { google, failures }: Run,
  roots: readonly string[],
  bounds: WalkBounds,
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
      list(parent, google.pages('resourcemanager.projects.list', { parent }), (projects) => {
        for (const project of projects) onProject(project);
      }),
      list(parent, google.pages('resourcemanager.folders.list', { parent }), (folders) => {
        below.push(...bounds.pickFolders(folders).map(walk));
      }),
    ]);
    return [...listings, ...(await Promise.all(below))].every(Boolean);
  }

  async function list<Item>(
    parent: string,
    pages: AsyncIterable<Page<Item>>,
    onItems: (items: readonly Item[]) => void,
  ): Promise<boolean> {
    try {
      for await (const { items, nextPageToken } of pages) {
        onItems(items);
        if (nextPageToken && !bounds.wantsNextPage(items.length)) break;
      }
      return true;
    } catch (error) {
      failures.record({ step: 'discover', subject: parent, error: toCallError(error) });
      return false;
    }
  }

  return new Map(await Promise.all(roots.map(async (root) => [root, await walk(root)] as const)));
}
