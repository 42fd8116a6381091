// `prepare` and the digest beside `forecast`. Alone: npx tsx test/bench/prepare.ts

import { pathToFileURL } from 'node:url';
import { ORGANIZATION } from '../../functions/sandbox/index.js';
import { measureCommand } from './command.js';
import { withSandbox } from './measure.js';
import { count, printHeader, printRow } from './table.js';

const PROJECTS = 300;
const TARGET = { timesForecast: 1.5, megabytes: 512 };
const SCENARIOS = ['--scale 3', '--scale 2 --failover europe-west1=europe-west4 --within 60d'];

async function measure(command) {
  const args = [...command.split(' '), '--discovery-root', ORGANIZATION];
  const result = await withSandbox({ projects: PROJECTS }, (host) => measureCommand(host, args));
  const { output, seconds, cpuSeconds, megabytes, requests } = result;
  const calls = (api) =>
    Object.entries(requests).reduce((sum, [name, n]) => sum + (name.startsWith(api) ? n : 0), 0);
  const figures = [megabytes, calls('monitoring'), calls('cloudquotas'), output.length];
  printRow(`\`${command}\``, seconds.toFixed(1), cpuSeconds.toFixed(1), ...figures.map(count));
  return result;
}

export async function benchPrepare() {
  const reads = ['Monitoring reads', 'Cloud Quotas reads'];
  printHeader(`${PROJECTS} projects`, 'Seconds', 'CPU s', 'Peak MB', ...reads, 'Rows');
  const forecast = await measure('forecast');
  for (const scenario of SCENARIOS) {
    const { seconds, megabytes } = await measure(`prepare ${scenario}`);
    if (seconds > TARGET.timesForecast * forecast.seconds || megabytes >= TARGET.megabytes)
      throw new Error('prepare takes over 1.5 times as long as forecast, or over 512 MB.');
  }
  await measure('report');
  await measure('report --lookback 7d');
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) await benchPrepare();
