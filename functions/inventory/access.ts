import type { PayloadKey } from '../config/schema.js';
import { OPERATIONS, type Operation, type OperationFacts } from '../google/operations.js';
import type { Source } from './source.js';

/** What must be granted for one part of a run. */
export interface Need {
  readonly permissions: readonly string[];
  /** For a folder, where no custom role can be defined. */
  readonly predefined_roles: readonly string[];
  /** The payload key without which it is not needed. */
  readonly key: PayloadKey | null;
}

export interface Access {
  readonly discovery: Need;
  readonly labels: Need;
  readonly sources: Readonly<Record<string, Need>>;
  readonly write_role: string;
  readonly publish_role: string;
}

/** What the function must be granted. A test writes it to `terraform/access.json`. */
export function accessFor(sources: readonly Source[]): Access {
  return {
    discovery: needOf(['resourcemanager.folders.list', 'resourcemanager.projects.list']),
    labels: needOf(['resourcemanager.projects.get']),
    sources: Object.fromEntries(
      sources
        .filter(({ isOnlyForCommands }) => !isOnlyForCommands)
        .map(({ name, operations, grantedWith }) => [name, needOf(operations, grantedWith)]),
    ),
    write_role: OPERATIONS['monitoring.timeSeries.create'].role,
    publish_role: OPERATIONS['pubsub.publish'].role,
  };
}

function needOf(operations: readonly Operation[], key: PayloadKey | null = null): Need {
  const facts = operations.map((operation): OperationFacts => OPERATIONS[operation]);
  return {
    permissions: [...new Set(facts.map(({ permission }) => permission))],
    predefined_roles: [...new Set(facts.map(({ role, narrowRole }) => narrowRole ?? role))],
    key,
  };
}
