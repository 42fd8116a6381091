import { Fault } from '../../google/error.js';
import { entryReader, type LocationEntries, type LocationQuotas } from '../../quota/entries.js';
import { selectsAnyRegion, selectsLocation } from '../../quota/location.js';
import { GLOBAL } from '../../quota/quota.js';
import type { Run } from '../../run/run.js';
import { type QuotaSource, Reading } from '../source.js';

const GET_GLOBAL = 'compute.projects.get';
const LIST_REGIONS = 'compute.regions.list';

/** The Compute API's quotas: one request for the project's own, one for all its regions. */
export function computeSource({ config, cloud, caller, deadlines }: Run): QuotaSource {
  const readEntries = entryReader(config);

  async function readGlobal(reading: Reading, project: string): Promise<void> {
    const reply = await caller.call(GET_GLOBAL, deadlines.reading, (options) =>
      cloud.compute.getGlobalQuotas(project, options),
    );
    refuseFlaws(add(reading, readEntries(project, reply)));
  }

  async function readRegions(reading: Reading, project: string): Promise<void> {
    function readRegion(region: LocationEntries): LocationQuotas | undefined {
      reading.locations.add(region.location);
      if (selectsLocation(config.regions, region.location)) return readEntries(project, region);
    }
    const pages = caller.pages(LIST_REGIONS, deadlines.reading, (options) =>
      cloud.compute.listRegionalQuotas(project, readRegion, options),
    );
    const flaws: string[] = [];
    for await (const { items } of pages) {
      for (const region of items) if (region) flaws.push(...add(reading, region));
    }
    if (reading.locations.size === 0) flaws.push('any region (the list is empty)');
    refuseFlaws(flaws);
  }

  return {
    async read(project) {
      const reading = new Reading();
      await Promise.all([
        selectsLocation(config.regions, GLOBAL) &&
          reading.attempt(GET_GLOBAL, () => readGlobal(reading, project)),
        selectsAnyRegion(config.regions) &&
          reading.attempt(LIST_REGIONS, () => readRegions(reading, project)),
      ]);
      return reading;
    },
  };
}

/** Returns the location's flaw, if it has one. */
function add(reading: Reading, { location, quotas, names, flaw }: LocationQuotas): string[] {
  reading.quotas.push(...quotas);
  if (names.length > 0) reading.names.set(location, names);
  return flaw ? [`${location} (${flaw})`] : [];
}

function refuseFlaws(flaws: readonly string[]): void {
  if (flaws.length === 0) return;
  throw new Fault('incomplete-reply', `Quotas are missing for ${flaws.join(', ')}.`);
}
