import { type CallError, toCallError } from '../../google/error.js';
import type { Run } from '../../run/run.js';

export interface MetricPlace {
  readonly project: string;
  /** What every type starts with, up to and including a slash. */
  readonly prefix: string;
}

export interface Deletion {
  readonly deleted: readonly string[];
  /** One for each type that is still there. */
  readonly errors: readonly CallError[];
}

export async function listMetricTypes({ google }: Run, place: MetricPlace): Promise<string[]> {
  const types = new Set<string>();
  for await (const { items } of google.pages('monitoring.metricDescriptors.list', place)) {
    for (const { type } of items) types.add(type);
  }
  // A deletion cannot be undone, so the server's filter is not the only guard.
  return [...types].filter((type) => type.startsWith(place.prefix)).sort();
}

export async function deleteMetricTypes(
  { google }: Run,
  project: string,
  types: readonly string[],
  onDeleted: (type: string) => void,
): Promise<Deletion> {
  const deleted: string[] = [];
  const errors: CallError[] = [];

  async function deleteType(type: string): Promise<void> {
    try {
      await google.call('monitoring.metricDescriptors.delete', { project, type });
      deleted.push(type);
      onDeleted(type);
    } catch (thrown) {
      const error = toCallError(thrown);
      // "Not found" is also the answer to a retry, when the reply to the first try was lost.
      if (error.reason !== 'not-found') errors.push(error);
    }
  }

  await Promise.all(types.map(deleteType));
  return { deleted, errors };
}
