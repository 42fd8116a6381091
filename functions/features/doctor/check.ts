import type { Fault } from '../../google/error.js';
import type { Operation } from '../../google/operations.js';

/** One call that failed. */
export interface Finding {
  /** A project id, a folder, an organization or a region. */
  readonly subject: string;
  readonly operation: Operation;
  readonly fault: Fault;
  /** The subject is a project that was found below a root, so a grant on the root reaches it. */
  readonly isDiscovered?: boolean;
}

/** One line of the doctor's answer. */
export interface Check {
  readonly result: 'ok' | 'failed' | 'skipped';
  readonly title: string;
  /** What the result rests on. */
  readonly note?: string;
  readonly findings?: readonly Finding[];
}

export function checkOf(title: string, findings: readonly Finding[], note?: string): Check {
  return { result: findings.length > 0 ? 'failed' : 'ok', title, findings, note };
}
