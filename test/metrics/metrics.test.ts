import { describe, expect, it } from 'vitest';
import { eventually, inSandbox, linesOf } from '../support/cli.js';
import { describeWith } from '../support/tools.js';

const typeOf = (name) => `custom.googleapis.com/${name}`;
const OURS = ['quota/cpus/ratio', 'quota/monitor/projects', 'quota/utilization'].map(typeOf);
const OTHERS = ['quota_old/cpus/ratio', 'quota', 'shop/orders'].map(typeOf);
const DELETE = 'monitoring.metricDescriptors.delete';

async function withDescriptors() {
  const harness = await inSandbox([], { pageSize: 2 });
  for (const type of [...OURS, ...OTHERS]) {
    harness.sandbox.createDescriptor({ project: 'host-project', type, valueType: 'DOUBLE' });
  }
  return harness;
}

describe('metrics', () => {
  it('lists and deletes what is under the prefix, and nothing else', async () => {
    const { cli, requests } = await withDescriptors();
    expect(linesOf((await cli('metrics list host-project')).stdout)).toEqual(OURS);

    const deleted = await cli('metrics delete host-project --yes');
    expect(deleted).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('Deleted 3 metrics'),
    });
    expect(linesOf(deleted.stdout).sort()).toEqual(OURS);
    expect(requests(DELETE)).toHaveLength(3);
    expect(await cli('metrics list host-project')).toMatchObject({ status: 0, stdout: '' });
    const old = await cli('metrics list host-project --metric-prefix quota_old');
    expect(linesOf(old.stdout)).toEqual([OTHERS[0]]);
  });

  it.each([
    ['', 2, 'needs --yes'],
    ['--dry-run --yes', 0, 'Would delete 3 metrics'],
  ])('deletes nothing with "%s"', async (flags, status, remark) => {
    const { cli, requests } = await withDescriptors();
    expect(await cli(`metrics delete host-project ${flags}`)).toMatchObject({
      status,
      stderr: expect.stringContaining(remark),
    });
    expect(requests(DELETE)).toEqual([]);
  });

  it.each([
    ['list', 'monitoring.metricDescriptors.list', 0, /Cannot list .*roles\/monitoring.viewer/],
    ['delete --yes', DELETE, 2, /Cannot delete 1 of 3 .*roles\/monitoring.editor/],
  ])('%s exits 1 with the fix when it is refused', async (command, method, printed, message) => {
    const { cli, sandbox } = await withDescriptors();
    sandbox.inject({ method, times: 1, fault: 'forbidden' });
    const { status, stdout, stderr } = await cli(`metrics ${command} host-project`);
    expect(status).toBe(1);
    expect(linesOf(stdout)).toHaveLength(printed);
    expect(linesOf(stderr)).toEqual([expect.stringMatching(message)]);
  });
});

describeWith(['python3'], 'metrics delete at a terminal', () => {
  it.each([
    ['y\n', 0, 3],
    ['\n', 1, 0],
    ['\x03', 1, 0],
  ])('asks first, and takes %j as the answer', async (answer, status, deletions) => {
    const { start, requests } = await withDescriptors();
    const { stdin, output, ended } = start('metrics delete host-project', {
      terminal: true,
      asProcess: answer === '\x03',
    });
    await eventually(() => expect(output.stdout).toContain('[y/N]'));
    stdin.write(answer);
    expect((await ended).status).toBe(status);
    expect(requests(DELETE)).toHaveLength(deletions);
  });
});
