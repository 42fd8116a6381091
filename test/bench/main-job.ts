// The main job: everything, hourly, with `min_ratio` 0.5. Alone: npx tsx test/bench/main-job.ts [PROJECTS]

import { pathToFileURL } from 'node:url';
import { generateEstate } from '../../functions/sandbox/index.js';
import { denseEstate, measureFleet } from './fleet.js';
import { count, printHeader, printRow } from './table.js';

/** Reads are for each project, and dollars for 1,000 of them in a month. */
const MOST = { reads: 24, dollars: 60, megabytes: 512 };
const HALF = { min_ratio: 0.5 };

async function row(title, estate, payload) {
  const result = await measureFleet({ estate, payload });
  // The generated estate has two more projects, which discovery leaves out.
  const projects = estate.projects.length - 2;
  const { up, throttled, unknownLimits, seconds, cpuSeconds, peakMegabytes, dollars } = result;
  const reads = result.requests['monitoring.timeSeries.list'] / projects;
  printRow(
    title,
    ...[projects, seconds, cpuSeconds, peakMegabytes].map(count),
    reads.toFixed(1),
    count(result.billedSeries / projects),
    `$${count(dollars)}`,
  );
  if (up < projects || throttled + unknownLimits > 0)
    throw new Error(`${up} up, ${throttled} calls throttled, ${unknownLimits} limits unknown.`);
  if (peakMegabytes >= MOST.megabytes) throw new Error(`It takes over ${MOST.megabytes} MB.`);
  return { reads, dollars: (dollars * 1000) / projects };
}

export async function benchMainJob(projects, { withOthers = false } = {}) {
  const each = ['Monitoring reads a project', 'Series billed a project'];
  printHeader('Run', 'Projects', 'Seconds', 'CPU s', 'Peak MB', ...each, 'A month');
  const { reads, dollars } = await row('The main job', generateEstate({ projects }), HALF);
  if (reads > MOST.reads || dollars > MOST.dollars)
    throw new Error(`It takes over ${MOST.reads} reads, or $${MOST.dollars} for 1,000 projects.`);
  if (!withOthers) return;
  await row('Without `min_ratio`', generateEstate({ projects }), {});
  await row('32 family series a project, with a point a day', denseEstate(86_400), HALF);
  await row('The same, with a point a minute', denseEstate(60), HALF);
}

if (import.meta.url === pathToFileURL(process.argv[1]).href)
  await benchMainJob(Number(process.argv[2] ?? 1000));
