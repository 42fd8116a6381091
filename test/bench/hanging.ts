// How long an API that never answers holds a run up, in real time.

import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { generateEstate, ORGANIZATION, startSandbox } from '../../functions/sandbox/index.js';
import { startFunction } from '../support/function-process.js';
import { summaryIn } from '../support/trigger.js';
import { LATENCY_MS, PAYLOAD } from './measure.js';
import { count, printHeader, printRow } from './table.js';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

const HANGING = {
  Nothing: [],
  'Cloud Quotas': ['list', 'get']
    .map((method) => `cloudquotas.quotaInfos.${method}`)
    .concat('cloudquotas.quotaPreferences.list', 'cloudquotas.quotaAdjusterSettings.get'),
  "Monitoring's reads": ['monitoring.timeSeries.list', 'monitoring.metricDescriptors.list'],
};

function command(host, args): Promise<string> {
  const env = { QUOTA_MONITOR_EMULATOR_HOST: host, METADATA_SERVER_DETECTION: 'none' };
  return new Promise((resolve) =>
    execFile(
      process.execPath,
      [MAIN, ...args.split(' ')],
      { env, maxBuffer: Infinity },
      (_, stdout) => resolve(stdout),
    ),
  );
}

/** Each gives how many quotas it delivered. */
const RUNS = {
  '`report`': async (host) =>
    JSON.parse(await command(host, `report --discovery-root ${ORGANIZATION} --format json`)).length,
  '`explain`': async (host, project) =>
    Number(JSON.parse(await command(host, `explain ${project} networks --format json`)).limit > 0),
  'The function': async (emulatorHost) => {
    const running = await startFunction({ emulatorHost });
    const { logs } = await running.send(PAYLOAD);
    await running.stop();
    return summaryIn(logs).summary.quotas;
  },
};

export async function benchHanging() {
  printHeader('300 projects', 'Hangs', 'Seconds', 'Quotas delivered');
  const estate = generateEstate({ projects: 300 });
  for (const [title, run] of Object.entries(RUNS)) {
    for (const [api, methods] of Object.entries(HANGING)) {
      const sandbox = await startSandbox({
        estate,
        latencyMs: LATENCY_MS,
        keepPoints: false,
        keepRequests: false,
      });
      for (const method of methods) sandbox.inject({ method, fault: 'hang' });
      const start = performance.now();
      const quotas = await run(sandbox.host, estate.projects[0].id);
      printRow(title, api, count((performance.now() - start) / 1000), count(quotas));
      await sandbox.close();
    }
  }
}
