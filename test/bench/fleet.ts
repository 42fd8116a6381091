import { setTimeout as sleep } from 'node:timers/promises';
import { familyQuota, generateEstate, startSandbox } from '../../functions/sandbox/index.js';
import { startFunction } from '../support/function-process.js';
import { summaryIn } from '../support/trigger.js';
import { LATENCY_MS, PAYLOAD, REPORT_USAGE, usageOf } from './measure.js';

/** Terraform's default for `max_instances`. */
const INSTANCES = 4;

/** One trigger and all its shards, on instances that share Google's quotas as Terraform sets them up. */
export async function measureFleet({ estate, payload }) {
  const sandbox = await startSandbox({
    estate,
    latencyMs: LATENCY_MS,
    keepPoints: false,
    keepRequests: false,
  });
  const env = {
    QUOTA_MONITOR_TOPIC: 'projects/host-project/topics/quota-monitor',
    QUOTA_MONITOR_WRITES_PER_MINUTE: `${Math.floor(28_000 / INSTANCES)}`,
    QUOTA_MONITOR_READS_PER_MINUTE: `${Math.floor(5600 / INSTANCES)}`,
    QUOTA_MONITOR_QUOTA_READS_PER_MINUTE: `${Math.floor(1100 / INSTANCES)}`,
  };
  const fleet = await Promise.all(
    Array.from({ length: INSTANCES }, () =>
      startFunction({ emulatorHost: sandbox.host, env, nodeArguments: REPORT_USAGE }),
    ),
  );
  const summaries = [];
  let taken = -1;
  let busy = 0;

  async function work(instance) {
    while (busy > 0 || taken < sandbox.published.length) {
      if (taken >= sandbox.published.length) {
        await sleep(100);
        continue;
      }
      const message = sandbox.published[taken++]?.data ?? { ...PAYLOAD, ...payload };
      busy++;
      summaries.push(summaryIn((await instance.send(message)).logs).summary);
      busy--;
    }
  }

  try {
    const start = performance.now();
    await Promise.all(fleet.map(work));
    const seconds = (performance.now() - start) / 1000;
    const usages = await Promise.all(fleet.map(({ pid, stderr }) => usageOf(pid, stderr)));
    const total = (part) => summaries.reduce((sum, summary) => sum + (part(summary) ?? 0), 0);
    return {
      seconds,
      cpuSeconds: usages.reduce((sum, { cpuSeconds }) => sum + cpuSeconds, 0),
      peakMegabytes: Math.max(...usages.map(({ peakMegabytes }) => peakMegabytes)),
      up: total(({ projects }) => projects?.up),
      unknownLimits: total((summary) => summary.unknown_limits),
      dollars: total((summary) => summary.monthly_cost_usd),
      ...sandbox.counts(),
    };
  } finally {
    await Promise.all(fleet.map(({ stop }) => stop()));
    await sandbox.close();
  }
}

/** 64 projects with 32 family series each, which have a point every `everySeconds`. */
export function denseEstate(everySeconds) {
  const builtin = Array.from({ length: 16 }, (_, n) =>
    familyQuota({
      family: `F${n}`,
      location: 'us-east1',
      usage: 5,
      limit: 10,
      everySeconds,
      ageSeconds: 600,
    }),
  ).flat();
  const { folders, projects } = generateEstate({ projects: 64 });
  return { folders, projects: projects.map((project) => ({ ...project, builtin })) };
}
