import type { Fault, Reason } from '../google/error.js';
import type { Operation } from '../google/operations.js';
import { adviceFor } from './advice.js';
import type { Fields, Logger, Severity } from './logger.js';

/** What was being done, how its log line starts, and how serious a failure is. */
const STEPS = {
  discover: { verb: 'Cannot list', severity: 'ERROR' },
  label: { verb: 'Cannot read the labels of', severity: 'WARNING' },
  read: { verb: 'Cannot read', severity: 'WARNING' },
  skip: { verb: 'Nothing to read in', severity: 'INFO' },
  match: { verb: 'Cannot find region', severity: 'ERROR' },
  write: { verb: 'Cannot write the series of', severity: 'ERROR' },
  publish: { verb: 'Reading a shard here, as it cannot be published to', severity: 'WARNING' },
} as const satisfies Record<string, { verb: string; severity: Severity }>;

export interface Problem {
  readonly step: keyof typeof STEPS;
  readonly operation: Operation;
  /** A project id, a folder, an organization, a region or a topic. */
  readonly subject: string;
  /** Set when the subject is a project. */
  readonly project?: string;
  /** What the call was made on, if not the subject. */
  readonly resource?: string;
  readonly fault: Fault;
}

/** Problems with one step and one cause; each subject counts once. */
export interface ProblemGroup {
  readonly first: Problem;
  readonly subjects: Set<string>;
}

const LINES_PER_GROUP = 3;
const SUBJECTS_LISTED = 200;

/** Counts every problem and logs the first few of each kind, so that one fault is a few lines. */
export class Problems {
  readonly #groups = new Map<string, ProblemGroup>();

  constructor(private readonly log: Logger) {}

  get groups(): ProblemGroup[] {
    return [...this.#groups.values()];
  }

  /** Without the projects that rightly had nothing to read. */
  get failures(): ProblemGroup[] {
    return this.groups.filter(({ first }) => first.step !== 'skip');
  }

  countsByCause(): Partial<Record<Reason, number>> {
    const counts: Partial<Record<Reason, number>> = {};
    for (const { first, subjects } of this.failures) {
      counts[first.fault.reason] = (counts[first.fault.reason] ?? 0) + subjects.size;
    }
    return counts;
  }

  report(problem: Problem): void {
    const key = `${problem.step} ${problem.fault.reason}`;
    const group = this.#groups.get(key) ?? { first: problem, subjects: new Set<string>() };
    this.#groups.set(key, group);
    if (group.subjects.has(problem.subject)) return;
    group.subjects.add(problem.subject);
    if (group.subjects.size > LINES_PER_GROUP) this.log.debug(() => describe(problem));
    else this.log.write(severityOf(problem), ...describe(problem));
  }

  /** One line for each kind that had more subjects than lines. */
  logTheRest(): void {
    for (const { first, subjects } of this.groups) {
      const rest = [...subjects].slice(LINES_PER_GROUP);
      if (rest.length === 0) continue;
      const { cause } = adviceFor(first.fault, first.operation, first.subject);
      this.log.write(
        severityOf(first),
        `${STEPS[first.step].verb} ${rest.length} more: ${cause}.`,
        {
          cause: first.fault.reason,
          count: rest.length,
          subjects: rest.slice(0, SUBJECTS_LISTED),
        },
      );
    }
  }
}

/** The field by which Error Reporting picks up and groups a bug. */
export function stackTraceOf({ reason, cause, stack }: Fault): Fields {
  if (reason !== 'unexpected') return {};
  return { stack_trace: cause instanceof Error ? cause.stack : stack };
}

function severityOf({ step, fault }: Problem): Severity {
  return fault.reason === 'unexpected' ? 'ERROR' : STEPS[step].severity;
}

function describe(problem: Problem): [message: string, fields: Fields] {
  const { step, operation, subject, project, resource = subject, fault } = problem;
  const { cause, fix } = adviceFor(fault, operation, resource);
  return [
    `${STEPS[step].verb} ${subject}: ${cause}. ${fix}`,
    { project, operation, cause: fault.reason, detail: fault.message, ...stackTraceOf(fault) },
  ];
}
