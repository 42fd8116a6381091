import { fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { generateEstate, ORGANIZATION, startSandbox } from '../../functions/sandbox/index.js';
import { startFunction } from '../support/function-process.js';
import { summaryIn } from '../support/trigger.js';

export const LATENCY_MS = 50;
export const COMPUTE_API_ONLY = { services: [], ip_ranges: false, forecast: false };
export const PAYLOAD = { discovery_root: ORGANIZATION, projects: [] };

const beside = (name) => new URL(name, import.meta.url);
export const REPORT_USAGE = ['--import', beside('usage.mjs').href];

const countsAt = async (host) => (await fetch(`http://${host}/sandbox/counts`)).json();

/** The sandbox gets its own process, so that its work is not counted as ours. */
export async function withSandbox({ projects, sandboxFlags = [], afterEarlierRun }, work) {
  const flags = [
    `--projects=${projects}`,
    `--latency-ms=${LATENCY_MS}`,
    ...(afterEarlierRun ? [] : ['--discard-points']),
    ...sandboxFlags,
  ];
  const child = spawn(process.execPath, [
    fileURLToPath(beside('../../dist/sandbox/main.js')),
    ...flags,
  ]);
  try {
    const [host] = await once(createInterface(child.stdout), 'line');
    const result = await work(host);
    return { ...(await countsAt(host)), ...result };
  } finally {
    child.kill();
  }
}

export async function usageOf(pid, stderr) {
  process.kill(pid, 'SIGUSR2');
  for (;;) {
    const line = stderr.find((candidate) => candidate.startsWith('usage '));
    if (line) return JSON.parse(line.slice('usage '.length));
    await sleep(10);
  }
}

/** One trigger for the Compute API alone, through a newly started function and without shards. */
export function measureOurs(scenario) {
  return withSandbox(scenario, async (host) => {
    if (!scenario.afterEarlierRun) return runOnce(host, scenario);
    await runOnce(host, scenario);
    const before = await countsAt(host);
    const result = await runOnce(host, scenario);
    const { requests, points } = await countsAt(host);
    for (const method in requests) requests[method] -= before.requests[method] ?? 0;
    return { ...result, requests, points: points - before.points };
  });
}

async function runOnce(emulatorHost, { projects, payload, cwd }) {
  const env = { QUOTA_MONITOR_TIMEOUT_SECONDS: '3600' };
  const running = await startFunction({ emulatorHost, env, cwd, nodeArguments: REPORT_USAGE });
  try {
    const { logs } = await running.send({ ...PAYLOAD, ...COMPUTE_API_ONLY, ...payload });
    const { summary, message } = summaryIn(logs);
    if (summary.outcome !== 'complete' || summary.projects.up !== projects)
      throw new Error(message);
    const usage = await usageOf(running.pid, running.stderr);
    return { seconds: summary.duration_seconds.total, summary, ...usage };
  } finally {
    await running.stop();
  }
}

export function measureRival(script, scenario) {
  return withSandbox(scenario, async (host) => {
    const projects = generateEstate(scenario)
      .projects.slice(0, scenario.projects)
      .map(({ id }) => id);
    const env = { METADATA_SERVER_DETECTION: 'none' };
    const child = fork(beside('rival.mjs'), { execArgv: REPORT_USAGE, env, silent: true });
    const stderr = [];
    createInterface(child.stderr).on('line', (line) => stderr.push(line));
    try {
      child.send({ script, host, projects });
      const seconds = await new Promise((resolve, reject) => {
        child.once('message', resolve);
        child.once('close', () => reject(new Error(stderr.join('\n'))));
      });
      return { seconds, ...(await usageOf(child.pid, stderr)) };
    } finally {
      child.kill();
    }
  });
}

/** Seconds from starting the process to its first request's arrival; the median of five. */
export async function measureColdStart(payload) {
  const samples = [];
  for (let round = 0; round < 5; round++) {
    const sandbox = await startSandbox({ estate: generateEstate({ projects: 1 }) });
    const start = Date.now();
    const running = await startFunction({ emulatorHost: sandbox.host });
    await running.send(payload(sandbox.estate.projects[0].id));
    samples.push((sandbox.requests[0].time - start) / 1000);
    await running.stop();
    await sandbox.close();
  }
  return samples.sort((a, b) => a - b)[2];
}
