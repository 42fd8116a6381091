import { Gauge, Registry } from 'prom-client';
import type { ProjectResult } from '../inventory/project-reader.js';
import { regionalQuotas } from '../inventory/sources/compute/source.js';
import { selectsAnyRegion, selectsLocation } from '../quota/location.js';
import { GLOBAL, ratioOf, UNLIMITED } from '../quota/quota.js';

/** How the Compute API spells it, and so what rules written for mintel's exporter expect. */
const UNLIMITED_AS_REPORTED = 2 ** 63;
const QUOTA_LABELS = ['project', 'region', 'metric', 'dimension'];
const AS_OF = 'as of the last refresh';

/** What one refresh found. Each starts empty, so that what is gone leaves no series behind. */
export class Snapshot {
  readonly registry = new Registry();
  readonly projects = new Set<string>();
  readonly #usage = this.#gauge('usage', `Usage in the quota's own unit, ${AS_OF}.`, QUOTA_LABELS);
  readonly #limit = this.#gauge(
    'limit',
    `Limit in the quota's own unit, ${AS_OF}; 2^63 if unlimited.`,
    QUOTA_LABELS,
  );
  readonly #ratio = this.#gauge('ratio', `Usage over limit, ${AS_OF}; 1 is full.`, QUOTA_LABELS);
  readonly #projectUp = this.#gauge(
    'project_up',
    "1 if the project's global and built-in quotas were read.",
    ['project'],
  );
  readonly #regionsUp = this.#gauge('regions_up', "1 if the project's regional quotas were read.", [
    'project',
  ]);
  readonly #discoveryUp = this.#gauge(
    'discovery_up',
    '1 if every listing at or below the root succeeded.',
    ['root'],
  );

  constructor(private readonly regions: readonly string[]) {}

  addProject({ target: { id: project }, quotas, errors }: ProjectResult): void {
    for (const quota of quotas) {
      const { location, name, dimension, usage, limit } = quota;
      const region = location === GLOBAL ? '' : location;
      const labels = {
        project,
        region,
        metric: name.toUpperCase(),
        ...(dimension && { dimension }),
      };
      this.#usage.set(labels, usage);
      const ratio = ratioOf(quota);
      if (limit === undefined || ratio === undefined) continue;
      this.#limit.set(labels, limit === UNLIMITED ? UNLIMITED_AS_REPORTED : limit);
      this.#ratio.set(labels, ratio);
    }

    // A gauge whose part was not asked for follows the other, so that a rule on either one works.
    const regional = errors.filter(({ source }) => source === regionalQuotas).length;
    const projectErrors = selectsLocation(this.regions, GLOBAL)
      ? errors.length - regional
      : errors.length;
    const regionErrors = selectsAnyRegion(this.regions) ? regional : errors.length;
    this.#setUp(project, projectErrors === 0, regionErrors === 0);
  }

  addRoots(roots: ReadonlyMap<string, boolean>): void {
    for (const [root, isUp] of roots) this.#discoveryUp.set({ root }, Number(isUp));
  }

  /** For projects that were there before, when a failure hides whether they still are. */
  addAsDownIfMissing(projects: Iterable<string>): void {
    for (const project of projects)
      if (!this.projects.has(project)) this.#setUp(project, false, false);
  }

  #setUp(project: string, projectIsUp: boolean, regionsAreUp: boolean): void {
    this.projects.add(project);
    this.#projectUp.set({ project }, Number(projectIsUp));
    this.#regionsUp.set({ project }, Number(regionsAreUp));
  }

  #gauge(name: string, help: string, labelNames: readonly string[]): Gauge {
    return new Gauge({ name: `gcp_quota_${name}`, help, labelNames, registers: [this.registry] });
  }
}
