import { expect, it, onTestFinished } from 'vitest';
import { FAKE_SSH_KEY, startSandbox } from '../../functions/sandbox/index.js';
import { eventually } from '../support/cli.js';
import { startFunction } from '../support/function-process.js';
import { COMPUTE_API_ONLY, project, storedIn } from '../support/harness.js';
import { triggerEvent } from '../support/trigger.js';

async function start(options = {}) {
  const sandbox = await startSandbox({
    estate: { projects: [project('shop-prod'), project('data-prod')] },
    latencyMs: 20,
  });
  const running = await startFunction({ emulatorHost: sandbox.host, ...options });
  onTestFinished(async () => {
    await running.stop();
    await sandbox.close();
  });
  return { sandbox, running };
}

it('keeps the lines of overlapping runs apart by id and trace', async () => {
  const { running } = await start();
  const [a, b] = ['a'.repeat(32), 'b'.repeat(32)];
  const event = (id) => triggerEvent({ projects: id, regions: 'all', verbose: true });
  await Promise.all([
    running.deliver(event('shop-prod'), { traceparent: `00-${a}-00f067aa0ba902b7-01` }),
    running.deliver(event('data-prod'), { 'x-cloud-trace-context': `${b}/255;o=1` }),
  ]);

  for (const [id, trace, span] of [
    ['shop-prod', a, '00f067aa0ba902b7'],
    ['data-prod', b, '00000000000000ff'],
  ]) {
    const { run_id } = running.logs.find(({ project }) => project === id);
    const common = {
      'logging.googleapis.com/trace': `projects/host-project/traces/${trace}`,
      'logging.googleapis.com/spanId': span,
      'logging.googleapis.com/operation': { id: run_id },
    };
    expect(running.logs.filter((entry) => entry.run_id === run_id)).toMatchObject([
      { ...common, severity: 'DEBUG', 'logging.googleapis.com/labels': { project: id } },
      { ...common, severity: 'INFO', summary: { outcome: 'complete' } },
    ]);
  }
  expect(JSON.stringify(running.logs)).not.toContain(FAKE_SSH_KEY);
});

it('answers 500 to have a trigger redelivered, prints only JSON, and serves on', async () => {
  const { sandbox, running } = await start();
  sandbox.inject({ method: 'compute.projects.get', fault: { retryAfterSeconds: 3600 } });
  const event = triggerEvent({ projects: 'shop-prod', regions: 'global' });
  expect((await running.deliver(event)).status).toBe(500);
  sandbox.clearFaults();
  expect((await running.deliver(event)).status).toBe(204);
  expect(storedIn(sandbox).up()).toEqual({ 'shop-prod': 1 });
  await eventually(() =>
    expect(running.stderr.map((line) => JSON.parse(line).severity)).toEqual(['ERROR']),
  );
});

it('loads only the clients that a run uses, and no command or sandbox code', async () => {
  const { running } = await start({ env: { NODE_DEBUG: 'esm' } });
  await running.send({ ...COMPUTE_API_ONLY, projects: 'shop-prod' });
  const loaded = () => running.stderr.filter((line) => line.includes('Storing file:')).join('\n');
  // Standard error can lag behind the reply. This client is the last that the run loads.
  await eventually(() => expect(loaded()).toContain('metric_service_client.js'));
  expect(loaded()).not.toMatch(
    /dist\/(cli|exporter|sandbox)\/|@google-cloud\/(compute|pubsub|resource-manager)|commander|prom-client/,
  );
});

it('on SIGTERM stores what it has read, logs its summary, and then exits', async () => {
  const { sandbox, running } = await start();
  sandbox.inject({ method: 'compute.projects.get', target: 'data-prod', fault: 'hang' });
  const reply = running.send({ projects: 'shop-prod, data-prod', verbose: true });
  await eventually(() =>
    expect(running.logs.some(({ project }) => project === 'shop-prod')).toBe(true),
  );
  process.kill(running.pid, 'SIGTERM');
  const { status, logs } = await reply;
  expect([status, logs.at(-1).summary.outcome]).toEqual([204, 'incomplete']);
  const { values, up } = storedIn(sandbox);
  expect([values('networks/ratio'), up()]).toEqual([[0.8], { 'shop-prod': 1, 'data-prod': 0 }]);
  expect(await running.closed).toEqual([0, null]);
});
