import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { get } from 'node:http';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { ORGANIZATION } from '../../functions/sandbox/index.js';
import { REPORT_USAGE, usageOf, withSandbox } from './measure.js';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const FLAGS = `--discovery-root ${ORGANIZATION} --no-services --no-ip-ranges --no-forecast --no-skip-unused --listen 127.0.0.1:0 --interval 1s`;
const PROBE_EVERY_MS = 50;

/**
 * `serve` with every quota of every region. `seconds` is the time until it is ready. The rest
 * covers a second refresh too, which is built while the first is held and scraped as plain text.
 */
export async function measureServe({ projects }) {
  const { seconds, peakMegabytes, series, slowestHealthzMs } = await withSandbox(
    { projects },
    async (host) => {
      const env = { METADATA_SERVER_DETECTION: 'none', QUOTA_MONITOR_EMULATOR_HOST: host };
      const args = [...REPORT_USAGE, MAIN, 'serve', ...FLAGS.split(' ')];
      const child = spawn(process.execPath, args, { env });
      const stderr = [];
      const lines = createInterface(child.stderr).on('line', (line) => stderr.push(line));
      try {
        const [firstLine] = await once(lines, 'line');
        const result = await watch(/http:\/\/[\d.:]+/.exec(firstLine)[0], projects);
        return { ...result, ...(await usageOf(child.pid, stderr)) };
      } catch (cause) {
        throw new Error(stderr.join('\n'), { cause });
      } finally {
        child.kill('SIGKILL');
      }
    },
  );
  return { seconds, peakMegabytes, series, slowestHealthzMs };
}

async function watch(origin, projects) {
  const startedAt = performance.now();
  let slowestHealthzMs = 0;

  async function probeUntil(isDone) {
    while (!(await isDone())) {
      const sentAt = performance.now();
      const { statusCode } = (await request(`${origin}/healthz`)).resume();
      if (statusCode !== 200) throw new Error(`/healthz answered ${statusCode}.`);
      slowestHealthzMs = Math.max(slowestHealthzMs, performance.now() - sentAt);
      await sleep(PROBE_EVERY_MS);
    }
  }
  // Each refresh has other times and counts, so the lengths of its two forms tell it apart.
  const lengthOf = async (encoding) => {
    const options = { method: 'HEAD', headers: { 'accept-encoding': encoding } };
    return (await request(`${origin}/metrics`, options)).resume().headers['content-length'];
  };
  const lengths = async () => `${await lengthOf('gzip')} ${await lengthOf('identity')}`;

  await probeUntil(async () => (await request(`${origin}/readyz`)).resume().statusCode === 200);
  const seconds = (performance.now() - startedAt) / 1000;
  const first = await lengths();
  const [{ series, up }] = await Promise.all([
    countSeries(await request(`${origin}/metrics`)),
    probeUntil(async () => (await lengths()) !== first),
  ]);
  if (up !== projects) throw new Error(`${up} of ${projects} projects are up.`);
  return { seconds, series, slowestHealthzMs };
}

async function request(url, options = {}) {
  const [response] = await once(get(url, { agent: false, ...options }), 'response');
  return response;
}

async function countSeries(response) {
  const counts = { series: 0, up: 0 };
  let rest = '';
  for await (const chunk of response.setEncoding('latin1')) {
    const lines = (rest + chunk).split('\n');
    rest = lines.pop();
    for (const line of lines) {
      if (line.startsWith('gcp_quota_')) counts.series++;
      if (line.startsWith('gcp_quota_regions_up') && line.endsWith(' 1')) counts.up++;
    }
  }
  return counts;
}
