import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { DEFAULT_TIME_LIMIT_SECONDS } from '../config/environment.js';
import { collect } from '../inventory/collector.js';
import type { Query } from '../inventory/query.js';
import { type RunOptions, withRun } from '../run/run.js';
import { count } from '../run/wording.js';
import { OwnMetrics } from './own-metrics.js';
import { Snapshot } from './snapshot.js';

/** The answer to a scrape, made once for each refresh. */
export interface Exposition {
  readonly plain: Buffer;
  readonly gzipped: Buffer;
}

export class Exporter {
  readonly #own: OwnMetrics;
  #knownProjects: ReadonlySet<string> = new Set();

  constructor(
    private readonly options: RunOptions,
    private readonly query: Query,
    version: string,
  ) {
    this.#own = new OwnMetrics(version);
  }

  async refresh(): Promise<Exposition> {
    // With no limit, one stuck refresh would freeze the numbers for good.
    const { interrupt, timeLimitSeconds = DEFAULT_TIME_LIMIT_SECONDS } = this.options;
    const snapshot = new Snapshot(this.query.quotas.regions);

    await withRun({ ...this.options, timeLimitSeconds }, async (run) => {
      let quotas = 0;
      let up = 0;
      const { roots } = await collect(run, this.query, (result) => {
        snapshot.addProject(result);
        quotas += result.quotas.length;
        if (result.status !== 'incomplete') up++;
      });
      snapshot.addRoots(roots);
      if ([...roots.values()].includes(false)) snapshot.addAsDownIfMissing(this.#knownProjects);
      this.#knownProjects = snapshot.projects;
      this.#own.record(run);
      if (interrupt?.aborted) return;
      run.log.write(
        run.log.highest,
        `Read ${count(quotas, 'quota')} in ${run.elapsed().toFixed(1)} s; ` +
          `${up} of ${count(snapshot.projects.size, 'project')} up.`,
      );
    });

    const parts = await Promise.all([snapshot.registry.metrics(), this.#own.registry.metrics()]);
    const plain = Buffer.from(parts.join('\n'));
    return { plain, gzipped: await promisify(gzip)(plain) };
  }
}
