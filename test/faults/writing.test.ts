import { describe, expect, it } from 'vitest';
import { COMPUTE_API_ONLY, projects, ROOT, startHarness } from '../support/harness.js';

const method = 'monitoring.timeSeries.create';
const payload = { discovery_root: ROOT, projects: [], ...COMPUTE_API_ONLY };
/** Ten projects of twelve series fit one batch; health is a second. */
const [QUOTA_SERIES, HEALTH_SERIES] = [120, 14];
const ALL_SERIES = QUOTA_SERIES + HEALTH_SERIES;

const isCpusUsageOf =
  (id) =>
  ({ type, labels }) =>
    type.endsWith('cpus/usage') && labels.project === id;

async function run(injections, options = {}) {
  const harness = await startHarness(projects(10), options);
  for (const injection of injections) harness.sandbox.inject({ method, ...injection });
  const outcome = await harness.send(payload);
  const down = Object.keys(harness.up()).filter((id) => harness.up()[id] === 0);
  return {
    ...harness,
    ...outcome,
    down,
    sizes: harness.requests(method).map(({ seriesCount }) => seriesCount),
  };
}

function refuseSeries(series) {
  if (isCpusUsageOf('project-1')(series)) return 'invalid';
  if (isCpusUsageOf('project-2')(series)) return 'active-series-limit';
  return isCpusUsageOf('project-3')(series) ? 'internal' : undefined;
}

describe.each(['indexes-first', 'indexes-last'])('a partial failure worded %s', (errorWording) => {
  it('resends only what can succeed, and counts exactly', async () => {
    const result = await run([{ fault: { refuseSeries }, times: 1 }], { errorWording });
    expect(result.sizes).toEqual([QUOTA_SERIES, 2, HEALTH_SERIES]);
    expect(result.series()).toHaveLength(ALL_SERIES - 4);
    expect([result.succeeded, result.severity, result.down.sort()]).toEqual([
      true,
      'ERROR',
      ['project-1', 'project-2'],
    ]);
    expect(result.summary.points).toEqual({ stored: ALL_SERIES - 4, already_stored: 0, lost: 4 });
    expect(result.summary.failures).toEqual({ rejected: 1, 'monitoring-limit': 1 });
    expect(result.logs.find(({ project }) => project === 'project-2').message).toContain(
      'min_ratio',
    );
  });
});

describe('a partial failure that does not name all its series', () => {
  it.each([
    { errorWording: 'indexes-first', maxNamedFailures: 1 },
    { errorWording: 'indexes-first', maxNamedFailures: 3 },
    { errorWording: 'indexes-last', maxNamedFailures: 1 },
    { errorWording: 'indexes-last', maxNamedFailures: 3 },
    { errorWording: 'no-indexes' },
    { errorWording: 'no-indexes', identicalResend: 'accept' },
    { maxNamedFailures: 0, identicalResend: 'accept' },
  ])('is narrowed down by asking again: %j', async (options) => {
    const faults = [{ fault: { refuseSeries } }];
    const result = await run(faults, { identicalResend: 'refuse', ...options });
    expect(result.down.sort()).toEqual(['project-1', 'project-2', 'project-3']);
    expect(result.summary.points).toEqual({ stored: ALL_SERIES - 6, already_stored: 0, lost: 6 });
    expect(result.series()).toHaveLength(ALL_SERIES - 6);
  });

  it('counts as lost what no reply can confirm', async () => {
    // With no reason given, "stored already" and "invalid" are the same answer.
    const options = { maxNamedFailures: 0, identicalResend: 'refuse' };
    const result = await run([{ fault: { refuseSeries } }], options);
    expect([result.down.length, result.severity]).toEqual([10, 'ERROR']);
  });
});

it('finds by bisection a bad series that fails its whole request', async () => {
  const result = await run([{ fault: { refuseRequestWith: isCpusUsageOf('project-4') } }]);
  expect([result.down, result.summary.points.lost, result.series().length]).toEqual([
    ['project-4'],
    2,
    ALL_SERIES - 2,
  ]);
});

it('stops searching when every request is refused', async () => {
  const harness = await startHarness(projects(170));
  harness.sandbox.inject({
    method,
    fault: { refuseRequestWith: ({ labels }) => 'location' in labels },
  });
  const { summary } = await harness.send(payload);
  expect(summary.points.lost).toBe(170 * 12);
  // Bisecting every batch down to single series would take over 4,000.
  expect(harness.requests(method).length).toBeLessThan(700);
});

it('loses only the metric whose descriptor has another value type', async () => {
  const harness = await startHarness(projects(2));
  harness.sandbox.createDescriptor({
    project: 'host-project',
    type: 'custom.googleapis.com/quota/networks/ratio',
    valueType: 'INT64',
  });
  const { summary, logs } = await harness.send(payload);
  expect([summary.points.lost, summary.retries, harness.values('networks/usage')]).toEqual([
    2,
    0,
    [4, 4],
  ]);
  expect(logs[0].detail).toContain('must be INT64, but is DOUBLE');
});

it.each([{ maxActiveSeries: 15 }, { maxDescriptors: 4 }])(
  'does not retry past the cap %j',
  async (caps) => {
    const { summary, series } = await run([], caps);
    expect([Object.keys(summary.failures), summary.retries]).toEqual([['monitoring-limit'], 0]);
    expect(summary.points).toMatchObject({
      stored: series().length,
      lost: ALL_SERIES - series().length,
    });
  },
);

describe.each(['accept', 'refuse'])('where Monitoring would %s a resend', (identicalResend) => {
  it.each([
    'descriptor-race',
    'reply-lost',
    'unavailable',
    'internal',
    'throttled',
    'reset',
    'hang',
  ])('%s costs no point and doubles none', async (fault) => {
    const result = await run([{ fault, times: 1 }], {
      identicalResend,
    });
    expect([result.severity, result.down, result.sandbox.counts().points]).toEqual([
      'INFO',
      [],
      ALL_SERIES,
    ]);
    expect(result.summary.points).toEqual({ stored: ALL_SERIES, already_stored: 0, lost: 0 });
    expect(result.summary.retries).toBeGreaterThan(0);
  });
});

it('names the permission and the project that it is needed on', async () => {
  const { logs, sizes } = await run([{ fault: 'forbidden' }]);
  expect(logs[0].message).toContain('Grant monitoring.timeSeries.create on host-project');
  expect(sizes).toEqual([QUOTA_SERIES, HEALTH_SERIES]);
});
