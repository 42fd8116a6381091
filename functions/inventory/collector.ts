import pLimit from 'p-limit';
import type { Run } from '../run/run.js';
import { OpenSources, type ProjectResult } from './project-reader.js';
import type { Query, QuotaQuery } from './query.js';
import { SettingsCheck } from './settings-check.js';
import { type Discovery, discoverTargets, type Target } from './targets.js';

/** Bounds memory too: a project holds its slot until its quotas are handed on. */
const PROJECTS_AT_ONCE = 32;

/** Reading waits while this is pending, which is how a slow consumer holds it back. */
export type OnProject = (result: ProjectResult) => void | Promise<void>;

/** Discovers and reads everything that the query asks for. */
export async function collect(run: Run, query: Query, onProject: OnProject): Promise<Discovery> {
  const collector = new Collector(run, query.quotas, onProject);
  const discovery = await discoverTargets(run, query.projects, (target) => collector.add(target));
  await collector.finish();
  collector.reportUnmatchedSettings();
  run.failures.logTheRest();
  return discovery;
}

/** Reads projects as they are added, a few at a time, and keeps none of their quotas. */
export class Collector {
  seriesRead = 0;
  readonly sources: OpenSources;
  readonly #limit = pLimit(PROJECTS_AT_ONCE);
  readonly #tasks: Promise<void>[] = [];
  readonly #settings: SettingsCheck;
  #projectsRead = 0;

  constructor(
    private readonly run: Run,
    query: QuotaQuery,
    private readonly onProject: OnProject,
  ) {
    this.#settings = new SettingsCheck(run, query);
    this.sources = new OpenSources(run, query);
  }

  add(target: Target): void {
    const task = this.#limit(async () => this.onProject(await this.#read(target)));
    // A rejection surfaces in `finish`, and must not end the process before.
    task.catch(() => {});
    this.#tasks.push(task);
  }

  async finish(): Promise<void> {
    await Promise.all(this.#tasks);
  }

  reportUnmatchedSettings(): void {
    if (this.#projectsRead > 0) this.#settings.report();
  }

  async #read(target: Target): Promise<ProjectResult> {
    const { log, failures } = this.run;
    const project = target.id;
    const { result, readings, unfiltered } = await this.sources.read(target);

    for (const { error } of result.errors) {
      failures.record({ step: 'read', subject: project, project, error });
    }
    const [excuse] = result.status === 'empty' ? readings.flatMap(({ errors }) => errors) : [];
    if (excuse) failures.record({ step: 'skip', subject: project, project, error: excuse });

    for (const reading of readings) this.seriesRead += reading.seriesRead;
    this.#settings.note(readings, unfiltered);
    if (result.status === 'read') this.#projectsRead++;
    log.debug(() => [`Read ${project}: kept ${result.quotas.length} quotas.`, { project }]);
    return result;
  }
}
