import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { describeWith, repository, run, succeed } from '../support/tools.js';
import { deploy } from './support/terraform.js';
import { checkout, init } from './support/workspace.js';

/** Every `hcl` block in the docs is a tfvars file, or one module block around such variables. */
function examplesInDocs() {
  const pages = ['.', 'docs'].flatMap((folder) =>
    readdirSync(join(repository, folder))
      .filter((name) => name.endsWith('.md'))
      .map((name) => join(folder, name)),
  );
  return pages.flatMap((page) =>
    [...readFileSync(join(repository, page), 'utf8').matchAll(/^```hcl\n(.*?)^```/gms)].map(
      ([, example], i) => [
        `${page.replace(/\W/g, '_')}_${i}`,
        example.replace(/^module "[\w-]+" \{\n\s*source .*?\n(.*)\}\n$/s, '$1'),
      ],
    ),
  );
}

describeWith(['tflint'], 'tflint', () => {
  it('finds nothing', async () => {
    const { ok, stdout } = await run('tflint', ['--recursive'], join(checkout(), 'terraform'));
    expect({ ok, stdout }).toEqual({ ok: true, stdout: '' });
  });
});

for (const [program, providers] of [
  ['terraform', 'providers'],
  ['tofu', 'tofu providers'],
]) {
  describeWith([program, providers], `under ${program}`, () => {
    it('the module is formatted and valid, and passes its own tests as a root module', async () => {
      const folder = join(checkout(), 'terraform');
      await init(folder, program);

      await succeed(program, ['fmt', '-check', '-diff', '-recursive'], folder);
      await succeed(program, ['validate', '-no-color'], folder);
      const report = await succeed(program, ['test', '-no-color'], folder);

      expect(report).toMatch(/Success! [1-9]\d* passed, 0 failed/);
    }, 300_000);

    it('every example in the docs applies as a child module', async () => {
      const examples = Object.fromEntries(examplesInDocs());

      const deployments = await deploy(examples, { program });

      expect(Object.keys(examples).length).toBeGreaterThan(0);
      for (const name of Object.keys(examples)) {
        expect(deployments[name].all('google_cloudfunctions2_function'), name).toHaveLength(1);
      }
    }, 300_000);
  });
}
