import { chmodSync, cpSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { repository, run, succeed } from '../../support/tools.js';
import { type Deployment, deploymentOf } from './deployment.js';
import { checkout, folderWith, init, writeFiles } from './workspace.js';

export const PROVIDERS =
  'terraform {\n required_providers {\n google = { source = "hashicorp/google" }\n }\n}';

export const MOCKED_GOOGLE = `
mock_provider "google" {
  mock_resource "google_storage_bucket" {
    defaults = { project_number = 123456789012 }
  }
  mock_data "google_storage_project_service_account" {
    defaults = { email_address = "service-42@gs-project-accounts.iam.gserviceaccount.com" }
  }
}`;

const WITHOUT_RECIPIENTS = {
  'terraform/recipients_override.tf': 'locals { recipient_warnings = [] }',
};

/** An environment in which `sleep` returns at once, and notes its argument in `sleeps.log`. */
function withoutWaits() {
  const folder = folderWith({ sleep: '#!/bin/sh\necho "$1" >> sleeps.log\n' });
  chmodSync(join(folder, 'sleep'), 0o755);
  return { PATH: [folder, join(repository, '.tools/bin'), process.env.PATH].join(delimiter) };
}

/**
 * Runs a command that has `-json`. Gives its events, and each line of its errors with its file.
 * `terraform test` makes an error of a failed check, which is a warning in a real plan.
 */
export async function runJson(program: string, args: string[], folder: string) {
  const { ok, stdout, stderr } = await run(program, [...args, '-json'], folder, withoutWaits());
  const events = (stdout.match(/^.+$/gm) ?? []).map((line) => JSON.parse(line));
  const errors: { file?: string; line: string }[] = events
    .filter((event) => event.diagnostic?.severity === 'error')
    .flatMap(({ diagnostic: { detail, summary, range } }) =>
      (detail || summary).split('\n').map((line) => ({
        file: range?.filename,
        line: summary.startsWith('Check block') ? `Warning: ${line}` : line,
      })),
    );
  return { events, errors: ok || errors.length > 0 ? errors : [{ line: stderr }] };
}

/** Variables as an object, or as the text of a tfvars file. */
type Variables = object | string;

export function moduleBlock(name: string, variables: Variables, source = `../${name}/terraform`) {
  const given =
    typeof variables === 'string'
      ? variables
      : Object.entries(variables)
          .map(([key, value]) => `${key} = ${JSON.stringify(value)}`)
          .join('\n');
  return `module "${name}" {
    source = "${source}"
    ${source.includes('/examples/') ? '' : `bundle_path = "${name}.zip"`}
    ${/^\s*project_id\s*=/m.test(given) ? '' : 'project_id = "my-project"'}
    ${given}
  }`;
}

/** The root's child modules, from the state after an apply or from a plan's changes. */
function modulesIn(events) {
  const { test_state: state, test_plan: plan } =
    events.find((event) => event.test_state ?? event.test_plan) ?? {};
  if (state) return (state.values ?? state).root_module.child_modules;

  const resources = (plan?.resource_changes ?? []).map((resource) => ({
    ...resource,
    values: resource.change.after,
    root: resource.address.split('.', 2).join('.'),
  }));
  return [...new Set(resources.map(({ root }) => root))].map((address) => ({
    address,
    resources: resources.filter(({ root }) => root === address),
  }));
}

interface Options {
  program?: string;
  /** Bundle the function's real source, which is slow. */
  realSource?: boolean;
  /** Files to add: `root/` is the calling module, and `VARIANT/` a variant's copy of the repository. */
  files?: Record<string, string>;
  /** A plan costs half as much, and lacks only what Google assigns, such as a channel's name. */
  command?: 'apply' | 'plan';
  /** Blocks that set what the mock returns. */
  overrides?: string;
  /** Keep the warning that nobody is notified, at which `terraform test` stops. */
  needsRecipients?: boolean;
}

/**
 * Applies the module against a mock of Google, once for each set of variables. They are child
 * modules of one root, because loading the provider takes far longer than a deployment does.
 * Terraform's errors name a file but no module, so each variant has its own copy of every file.
 */
async function applyVariants(
  variants: Record<string, Variables>,
  {
    program = 'terraform',
    realSource = false,
    files = {},
    overrides = '',
    command = 'apply',
    needsRecipients = false,
  }: Options = {},
) {
  const workspace = folderWith();
  for (const [name, variables] of Object.entries(variants)) {
    checkout({ folder: join(workspace, name), realSource });
    writeFiles(workspace, { [`root/${name}.tf`]: moduleBlock(name, variables) });
    if (!needsRecipients) writeFiles(join(workspace, name), WITHOUT_RECIPIENTS);
  }
  writeFiles(workspace, {
    'root/providers.tf': PROVIDERS,
    'root/apply.tftest.hcl': `${MOCKED_GOOGLE}\n${overrides}\nrun "only" { command = ${command} }`,
    ...files,
  });
  const folder = join(workspace, 'root');
  await init(folder, program);
  const { events, errors } = await runJson(program, ['test', '-verbose'], folder);
  const deployments: Record<string, Deployment & { folder: string; bundle: string }> = {};
  for (const module of modulesIn(events)) {
    const name = module.address.replace('module.', '');
    deployments[name] = { ...deploymentOf(module), folder, bundle: join(folder, `${name}.zip`) };
  }
  return { deployments, errors };
}

export async function deploy(...request: Parameters<typeof applyVariants>) {
  const { deployments, errors } = await applyVariants(...request);
  if (errors.length > 0) throw new Error(errors.map(({ line }) => line).join('\n'));
  return deployments;
}

/** Tries to deploy, and gives each variant the text of its own errors. */
export async function errorsOfVariants(...request: Parameters<typeof applyVariants>) {
  const { errors } = await applyVariants(...request);
  const byVariant = Object.fromEntries(Object.keys(request[0]).map((name) => [name, '']));
  for (const { file = '', line } of errors) {
    const name = /^(?:\.\.\/)?([\w-]+)/.exec(file)?.[1] ?? '';
    if (!(name in byVariant)) throw new Error(`No variant caused this error: ${file} ${line}`);
    byVariant[name] += `${line}\n`;
  }
  return byVariant;
}

export type Deployments = Awaited<ReturnType<typeof deploy>>;

/**
 * Calls a module of `terraform/modules` once for each input, whose key is its `origin` if it takes one.
 * There are outputs only if no call was refused. `files` replace the module's own.
 */
export async function callModule(name: string, inputs: Record<string, object>, files = {}) {
  const calls = Object.entries(inputs).map(([origin, input], i) => ({
    id: `m${i}`,
    origin,
    input,
  }));
  const module = Object.fromEntries(
    calls.map(({ id, origin, input }) => [
      id,
      { source: './module', ...(name === 'rules' ? {} : { origin }), ...input },
    ]),
  );
  const value = Object.fromEntries(calls.map(({ id, origin }) => [origin, `\${module.${id}}`]));
  const folder = folderWith({
    'main.tf.json': JSON.stringify({ module, output: { results: { value } } }),
  });
  cpSync(join(repository, 'terraform/modules', name), join(folder, 'module'), { recursive: true });
  writeFiles(join(folder, 'module'), files);
  await succeed('terraform', ['init'], folder);
  const { events, errors } = await runJson('terraform', ['apply', '-auto-approve'], folder);
  return {
    outputs: events.findLast((event) => event.outputs)?.outputs.results?.value,
    errors: errors.map(({ line }) => line),
  };
}
