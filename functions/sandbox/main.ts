import { parseArgs } from 'node:util';
import { generateEstate, ORGANIZATION, startSandbox } from './index.js';
import { RATE_LIMIT_NAMES, type RateLimits } from './rate-limits.js';

const USAGE = `Serves a made-up Google Cloud organization on a loopback port, and prints its address.

  --projects N            active projects (12)
  --seed N                the same seed gives the same organization (1)
  --port N                (any free port)
  --latency-ms N          delay of every call (0)
  --compute-latency-ms N  further delay of a Compute call (0)
  --write-latency-ms N    further delay of a Monitoring write (0)
  --throttle-every N      Compute throttles every Nth project once
  --rate-limit NAME=N     calls a minute, in place of Google's limit; can be repeated. NAME is one of
                          ${RATE_LIMIT_NAMES.join(', ')}
  --no-rate-limits        turn those limits off
  --page-size N           cap on every page
  --discard-points        count written points without storing them`;

const TEXT = { type: 'string' } as const;
const SWITCH = { type: 'boolean' } as const;

function parseRateLimit(text: string): [string, number] {
  const [, name, perMinute] = /^(\w+)=(\d+)$/.exec(text) ?? [];
  const known = RATE_LIMIT_NAMES.find((candidate) => candidate === name);
  if (known) return [known, Number(perMinute)];
  throw new Error(
    `--rate-limit takes NAME=N for one of ${RATE_LIMIT_NAMES.join(', ')}, not "${text}"`,
  );
}

async function main(): Promise<void> {
  const { values } = parseArgs({
    options: {
      projects: TEXT,
      seed: TEXT,
      port: TEXT,
      'latency-ms': TEXT,
      'write-latency-ms': TEXT,
      'compute-latency-ms': TEXT,
      'throttle-every': TEXT,
      'rate-limit': { ...TEXT, multiple: true },
      'no-rate-limits': SWITCH,
      'page-size': TEXT,
      'discard-points': SWITCH,
      help: SWITCH,
    },
  });
  if (values.help) return console.log(USAGE);

  const number = (flag: keyof typeof values): number | undefined => {
    const text = values[flag];
    if (text === undefined) return undefined;
    if (!/^\d+$/.test(`${text}`)) throw new Error(`--${flag} takes a whole number, not "${text}"`);
    return Number(text);
  };
  const rateLimits: RateLimits = Object.fromEntries(
    (values['rate-limit'] ?? []).map(parseRateLimit),
  );
  const sandbox = await startSandbox({
    estate: generateEstate({ projects: number('projects'), seed: number('seed') }),
    port: number('port'),
    latencyMs: number('latency-ms'),
    writeLatencyMs: number('write-latency-ms'),
    computeLatencyMs: number('compute-latency-ms'),
    throttleEvery: number('throttle-every'),
    rateLimits: !values['no-rate-limits'] && rateLimits,
    pageSize: number('page-size') || undefined,
    keepPoints: !values['discard-points'],
    keepRequests: false,
  });
  console.log(sandbox.host);
  console.error(`Serving ${ORGANIZATION}. Set QUOTA_MONITOR_EMULATOR_HOST=${sandbox.host}`);
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 2;
});
