import { expect, it } from 'vitest';
import { increaseCommand } from '../../functions/cli/commands/increase-hint.js';
import { cli } from '../support/cli.js';

it.each(['check', 'room a3-highgpu-8g=400 --projects ml-training'])(
  'keeps the command that %s suggests in the demo',
  async (args) => {
    const { stdout, stderr } = await cli(`${args} --demo`);
    const [, suggested] = /quota-monitor (increase .*)/.exec(stdout + stderr);
    expect(suggested).toMatch(/ --demo$/);
    expect(await cli(`${suggested} --email me@example.com`)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('The request is valid'),
    });
  },
);

it('quotes what a shell would act on', () => {
  const quota = { project: 'shop-prod', location: 'global', name: 'nodes', dimension: 'a b;c' };
  expect(increaseCommand({ ...quota, usage: 1, need: 2 }, false)).toBe(
    "quota-monitor increase shop-prod 'nodes:a b;c' --location global --to 3",
  );
});
