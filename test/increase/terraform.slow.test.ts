// What `increase --format terraform` prints, against the real provider's schema.

import { expect, it } from 'vitest';
import { denied, EMAIL, inShop, MODEL_RATE, SHOP } from '../support/shop.js';
import { describeWith, succeed } from '../support/tools.js';
import { folderWith, init, writeFiles } from '../terraform/support/workspace.js';

const TEXT =
  // biome-ignore lint/suspicious/noTemplateCurlyInString: These are Terraform's templates.
  'A "launch" ${file("x")} %{ if true } $${a} $$${b} %%{c} \\n \\${d} $ {\n}\r\n\t\b é 🚀 #';

const PROVIDER = `terraform {
  required_providers {
    google = { source = "hashicorp/google" }
  }
}
`;

describeWith(['terraform', 'providers'], 'the printed resource', () => {
  it("is valid and formatted, and keeps the user's text as text", async () => {
    const { cli, filed } = await inShop({ quotaPreferences: [denied(30)] });
    const print = async (args, ...more) => {
      const words = `increase ${SHOP} ${args} --format terraform`.split(' ');
      const { status, stdout } = await cli([...words, ...more]);
      expect(status).toBe(0);
      return stdout;
    };
    const folder = folderWith({
      'provider.tf': PROVIDER,
      'global.tf': await print('networks --to +100%'),
      'rate.tf': await print(
        `${MODEL_RATE}:gemini-1.5-pro/per_minute --location us-east1 --to 600 ${EMAIL}`,
      ),
      'text.tf': await print(
        `gpus_per_gpu_family:nvidia_h100 --location us-east1 --to 8 ${EMAIL}`,
        '--justification',
        TEXT,
      ),
      'apply.tftest.hcl': 'mock_provider "google" {}\nrun "apply" {}\n',
    });
    await init(folder);
    const events = (await succeed('terraform', ['test', '-verbose', '-json'], folder))
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const state = events.find((event) => event.test_state).test_state;
    expect((state.values ?? state).root_module.resources.map(({ values }) => values)).toMatchObject(
      [
        { dimensions: { base_model: 'gemini-1.5-pro', region: 'us-east1' } },
        {
          parent: `projects/${SHOP}`,
          service: 'compute.googleapis.com',
          quota_id: 'GPUS-PER-GPU-FAMILY-per-project-region',
          dimensions: { gpu_family: 'NVIDIA_H100', region: 'us-east1' },
          contact_email: 'me@example.com',
          justification: TEXT,
          quota_config: [{ preferred_value: '8' }],
        },
        { quota_id: 'NETWORKS-per-project', quota_config: [{ preferred_value: '10' }] },
      ],
    );

    // A mock provider cannot import.
    const existing = await print(`cpus --location europe-west1 --to 40 ${EMAIL}`);
    expect(existing).toMatch(
      /import \{.*id = "projects\/shop-prod\/locations\/global\/quotaPreferences\/theirs".*name += "theirs"/s,
    );
    writeFiles(folder, { 'existing.tf': existing });
    await succeed('terraform', ['validate'], folder);
    await succeed('terraform', ['fmt', '-check', '-diff'], folder);
    expect(filed()).toEqual([]);
  });
});
