import { expect, it } from 'vitest';
import { generateEstate } from '../../functions/sandbox/index.js';
import { newVm, planOf } from '../check/support.js';
import { inSandbox, linesOf, temporaryFile } from '../support/cli.js';

const estate = generateEstate();
const plan = () =>
  temporaryFile(JSON.stringify(planOf([newVm('a', 'n2-standard-8', { project: 'ml-training' })])));

it.each([
  ['report ml-training', 'networks'],
  ['exceeded ml-training', 'gpus_per_gpu_family'],
  ['forecast backup-vault --regions global --no-services', 'snapshots'],
  ['requests ml-training', 'gpus_per_gpu_family'],
  ['room n2_cpus=8 --projects ml-training --regions us-east4', 'n2_cpus'],
  ['check PLAN', 'n2_cpus'],
  ['explain ml-training n2*_cpus --location us-east4', 'n2d_cpus'],
  ['doctor ml-training', 'Read global quotas'],
  ['metrics list ml-training', 'quota/networks/usage'],
])('%s prints a table, Markdown, CSV and JSON', async (args, text) => {
  const { cli } = await inSandbox(estate);
  if (args.startsWith('metrics')) await cli('run ml-training --include networks');
  const print = async (format) =>
    (await cli(`${args.replace('PLAN', plan())} --format ${format}`)).stdout;
  const [table, markdown, csv, json] = [
    await print('table'),
    await print('markdown'),
    await print('csv'),
    await print('json'),
  ];

  for (const output of [table, markdown, csv, json]) expect(output).toContain(text);
  expect(markdown).toMatch(/^\| .* \|\n\| (--:|---) \|/m);
  const parsed = JSON.parse(json);
  const rows = (parsed.quotas ?? parsed).flatMap(({ quotas, ...row }) =>
    (quotas ?? [{}]).map((quota) => ({ ...row, ...quota })),
  );
  const [header, ...lines] = linesOf(csv);
  expect([header.split(','), lines.length]).toEqual([Object.keys(rows[0]), rows.length]);
});
