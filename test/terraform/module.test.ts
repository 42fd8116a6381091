import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { PAGES, read } from '../support/docs.js';
import { describeWith, repository, run, succeed } from '../support/tools.js';
import { README_SETTINGS } from './support/settings.js';
import { deploy } from './support/terraform.js';
import { checkout, init } from './support/workspace.js';

/** Every `hcl` block in the docs is a tfvars file, or one module block around such variables. */
function examplesInDocs() {
  return PAGES.flatMap((page) =>
    [...read(page).matchAll(/^```hcl\n(.*?)^```/gms)].map(([, example], i) => [
      `${page.replace(/\W/g, '_')}_${i}`,
      example.replace(/^module "[\w-]+" \{\n\s*source .*?\n(.*)\}\n$/s, '$1'),
    ]),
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

    it("the README's settings apply against the mocks as the guide says, and a typo does not", async () => {
      const folder = join(checkout(), 'terraform');
      const [, command] = /^terraform (test .*)/m.exec(read('docs/deploying.md'));
      const tryOut = (text) => {
        writeFileSync(join(folder, 'terraform.tfvars'), text);
        return run(program, [...command.split(' '), '-no-color'], folder);
      };
      await init(folder, program);

      expect((await tryOut(README_SETTINGS)).stdout).toContain('Success! 1 passed, 0 failed');
      expect(await tryOut(README_SETTINGS.replace('min_ratio', 'min_ration'))).toMatchObject({
        ok: false,
        stderr: expect.stringContaining('min_ration'),
      });
    });

    it('the module says so when the source of the function is not beside it', async () => {
      const folder = join(checkout(), 'terraform');
      for (const name of ['functions', 'package.json']) {
        rmSync(join(folder, '..', name), { recursive: true });
      }
      await init(folder, program);

      const { stderr } = await run(
        program,
        ['test', '-no-color', '-filter=tests/project-creation.tftest.hcl'],
        folder,
      );

      expect(stderr).toContain("The function's source is not beside this module");
    });

    it('the examples in the docs plan as child modules, with no warning', async () => {
      // Each takes seconds, so OpenTofu gets only those with the most expressions behind them.
      const examples = Object.fromEntries(
        examplesInDocs().filter(
          ([, text]) => program === 'terraform' || /alert_r(ules|outes)/.test(text),
        ),
      );

      const deployments = await deploy(examples, {
        program,
        command: 'plan',
        needsRecipients: true,
      });

      expect(Object.keys(examples).length).toBeGreaterThan(0);
      for (const name of Object.keys(examples)) {
        expect(deployments[name].all('google_cloudfunctions2_function'), name).toHaveLength(1);
      }
    }, 300_000);
  });
}

// The chain test builds and runs the bundle that Terraform makes.
describeWith(['tofu', 'tofu providers', 'unzip'], 'under tofu, with the real source', () => {
  it('the bundle holds the function and a trimmed package.json', async () => {
    const { real } = await deploy({ real: {} }, { program: 'tofu', realSource: true });
    const unzip = (file: string) => succeed('unzip', ['-p', real.bundle, file], repository);

    expect(await unzip('functions/config/schema.ts')).toContain('payloadSchema');
    expect(JSON.parse(await unzip('package.json')).devDependencies).not.toHaveProperty('vitest');
  });
});
