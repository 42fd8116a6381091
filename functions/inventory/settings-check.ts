import { CallError } from '../google/error.js';
import { keepsName } from '../quota/filter.js';
import { ALL, selectsAnyRegion, unmatchedRegions } from '../quota/location.js';
import { GLOBAL, type Quota } from '../quota/quota.js';
import type { Run } from '../run/run.js';
import type { QuotaQuery } from './query.js';
import type { Reading } from './source.js';

/** A typo in a setting would otherwise look like a healthy estate with nothing to report. */
export class SettingsCheck {
  readonly #locations = new Set<string>();
  readonly #unmatchedPrefixes: Set<string>;
  readonly #silentServices: Set<string>;

  constructor(
    private readonly run: Run,
    private readonly query: QuotaQuery,
  ) {
    this.#unmatchedPrefixes = new Set(query.include);
    this.#silentServices = new Set(query.services.filter((service) => service !== ALL));
  }

  /** `found`: the project's quotas, before they are filtered. */
  note(readings: readonly Reading[], found: readonly Quota[]): void {
    for (const { locations, services } of readings) {
      for (const location of locations) this.#locations.add(location);
      for (const service of services) this.#silentServices.delete(service);
    }
    if (this.#unmatchedPrefixes.size === 0) return;
    const reported = readings.flatMap(({ computeApiNames }) =>
      [...computeApiNames.values()].flat(),
    );
    for (const name of new Set([...reported, ...found.map((quota) => quota.name)])) {
      if (!keepsName(this.query, name)) continue;
      for (const prefix of this.#unmatchedPrefixes) {
        if (name.startsWith(prefix)) this.#unmatchedPrefixes.delete(prefix);
      }
    }
  }

  report(): void {
    const { log, failures } = this.run;
    const { query } = this;
    for (const region of unmatchedRegions(query.regions, this.#locations)) {
      const error = new CallError('unknown-region', `No project that was read has ${region}.`, {
        operation: 'compute.regions.list',
      });
      failures.record({ step: 'match', subject: region, error });
    }

    // The rest can be meant: a built-in quota that was never used has no series.
    const prefixes = [...this.#unmatchedPrefixes];
    if (prefixes.length > 0 && prefixes.length === query.include.length) {
      log.write('WARNING', 'No quota matches include and exclude. Check them, and regions.');
    } else if (prefixes.length > 0) {
      log.write('INFO', `No quota matches these entries of include: ${prefixes.join(', ')}.`);
    }
    if (this.#silentServices.size > 0) {
      log.write(
        'INFO',
        `No project has built-in quotas of ${[...this.#silentServices].join(', ')}.`,
      );
    }
    if (!selectsAnyRegion(query.regions) && [...this.#locations].some((one) => one !== GLOBAL)) {
      log.write('INFO', 'Regional built-in quotas are in use, but regions is only global.');
    }
  }
}
