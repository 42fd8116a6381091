import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { ConfigError } from '../../../config/error.js';
import { MAX_PLAN_BYTES, TOO_LARGE } from '../../../features/check/plan/document.js';
import { type Plan, readPlan } from '../../../features/check/plan/plan.js';
import { systemReason } from '../../exit.js';
import type { Io } from '../../io.js';
import { SAMPLE_PLAN } from '../demo/sample-plan.js';

const USAGE = 'Run: terraform show -json plan.out | quota-monitor check -';
/** Reserving room for the largest plan sets off a full garbage collection, which these are spared. */
const SMALL_PLAN_BYTES = 2 ** 20;

export async function readInput(path: string | undefined, io: Io, isDemo: boolean): Promise<Plan> {
  if (path === undefined && isDemo) return readPlan(Buffer.from(JSON.stringify(SAMPLE_PLAN)));
  if (!path) throw new ConfigError(`Give a plan, or try --demo. ${USAGE}`);
  if (path === '-') {
    if (io.stdin.isTTY) throw new ConfigError(`Nothing is piped in. ${USAGE}`);
    return readPlan(await readAll(io.stdin));
  }
  return readPlan(await readFile(path));
}

async function readFile(path: string): Promise<Buffer> {
  try {
    const facts = await stat(path);
    if (facts.isDirectory()) throw new ConfigError(`${path} is a folder, not a plan. ${USAGE}`);
    if (facts.size > MAX_PLAN_BYTES) throw new ConfigError(TOO_LARGE);
    return await readAll(createReadStream(path, { highWaterMark: 2 ** 20 }));
  } catch (error) {
    if (error instanceof ConfigError) throw error;
    throw new ConfigError(`Cannot read ${path}: ${systemReason(error)}.`, { cause: error });
  }
}

/** Stops at the limit, so that a stream with no end is refused too. */
async function readAll(stream: Readable): Promise<Buffer> {
  let all = Buffer.allocUnsafeSlow(SMALL_PLAN_BYTES);
  let size = 0;
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    if (size + chunk.length > MAX_PLAN_BYTES) throw new ConfigError(TOO_LARGE);
    if (size + chunk.length > all.length) {
      // Memory that is never written to is never taken, and this spares further copies.
      const start = all;
      all = Buffer.allocUnsafeSlow(MAX_PLAN_BYTES);
      start.copy(all, 0, 0, size);
    }
    size += chunk.copy(all, size);
  }
  return all.subarray(0, size);
}
