// Plans on one machine and applies on another, with the guide's commands and Google's real provider.
// Only the source's upload reads a local file, so only that is applied, to a stand-in for Cloud Storage.

import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { expect, it, onTestFinished } from 'vitest';
import { read } from '../support/docs.js';
import { describeWith, pluginDir, run, succeed } from '../support/tools.js';
import { startOnlyHost } from './support/offline-plan.js';
import { checkout, writeFiles } from './support/workspace.js';

const SETTINGS = {
  'terraform.tfvars': 'project_id = "my-project"',
  'no_apis_override.tf': 'locals {\n project_id = var.project_id\n kms_key = null\n}',
  'provider.tf': `variable "endpoint" {}
    provider "google" {
      access_token            = "none"
      storage_custom_endpoint = "\${var.endpoint}/storage/v1/"
    }`,
};

describeWith(['terraform', 'providers', 'tar'], 'a saved plan', () => {
  it('applies on another machine as the guide says, and not without the archive', async () => {
    const uploads: Buffer[] = [];
    const storage = await startOnlyHost(async (request, response) => {
      const body = await buffer(request);
      if (request.url.startsWith('/upload/')) uploads.push(body);
      response.end(JSON.stringify({ id: 'source', name: 'source', projectNumber: '42' }));
    });
    onTestFinished(storage.close);
    const env = {
      ...storage.env,
      TF_CLI_ARGS_init: `-plugin-dir=${pluginDir}`,
      TF_CLI_ARGS_plan: '-target=google_storage_bucket_object.bundle',
    };
    const guide = read('docs/deploying.md').split('## Plan on one machine')[1];
    const [plan, apply] = [...guide.matchAll(/^```sh\n(.*?)^```/gms)].map(([, script]) => script);
    const [planner, applier, without] = [1, 2, 3].map(() =>
      writeFiles(join(checkout(), 'terraform'), SETTINGS),
    );

    await succeed('sh', ['-ec', plan], planner, env);
    const archive = readFileSync(join(planner, 'bundle-quota-monitor.zip'));
    cpSync(join(planner, 'plan.tar'), join(applier, 'plan.tar'));
    cpSync(join(planner, 'plan.tar'), join(without, 'plan.tar'));
    rmSync(planner, { recursive: true });
    const lacking = apply.replace('plan.tar', "plan.tar --exclude '*.zip'");

    expect(await run('sh', ['-ec', lacking], without, env)).toMatchObject({
      ok: false,
      stderr: expect.stringContaining('bundle-quota-monitor.zip'),
    });
    await succeed('sh', ['-ec', apply], applier, env);
    expect(uploads.map((body) => body.includes(archive))).toEqual([true]);
  });
});
