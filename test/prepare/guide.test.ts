import { expect, it } from 'vitest';
import { cli, temporaryFile } from '../support/cli.js';
import { read } from '../support/docs.js';

const PAGE = 'docs/prepare.md';

const withFile = (args, { stdout }) =>
  `${args.replace('limits.json', temporaryFile(stdout))} --demo`;

it('has a weekly job whose commands file what the forecast needs', async () => {
  const lines = read(PAGE).replace(/ \\\n +/g, ' ');
  const [sizing, filing] = [...lines.matchAll(/npx quota-monitor (.*?)( >.*)?$/gm)].map(
    ([, args]) => args,
  );
  const file = await cli(`${sizing.replace(/--discovery-root \S+ \S+/, 'backup-vault')} --demo`);
  const filed = await cli(withFile(`${filing.replace('"$CONTACT"', 'a@b.com')} --wait 0`, file));
  expect([file.status, filed.status, filed.stderr]).toEqual([
    3,
    0,
    expect.stringContaining('Filed 1 request.'),
  ]);
});

it('sizes the IP ranges too, and says when they were left out', async () => {
  const launch = 'prepare shop-web-prod --scale 2 --demo';
  const [without, withRanges] = [await cli(`${launch} --no-ip-ranges`), await cli(launch)];
  expect(without.stderr).toContain('Not read: subnets and GKE pod ranges (see ip_ranges).');
  expect(withRanges.stderr).not.toContain('Not read:');
  expect(withRanges.stdout).toMatch(/^fixed .*gke_pod_ip_addresses/m);
});
