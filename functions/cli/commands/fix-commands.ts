// The commands that lead from an alert to a higher limit.

import { Argument, Option } from 'commander';
import { type BareArguments, onInput, onProjects } from '../define.js';
import { LIST_FORMATS } from '../output/listing.js';
import type { ExplainOptions } from './explain/explain.js';
import type { ExplainInput } from './explain/input.js';
import {
  parseEmail,
  parseGoal,
  parseJustification,
  parseRise,
  parseRowCount,
  parseWait,
  QUOTA_OR_FILE,
} from './increase/input.js';
import { formatOption, REGIONS, WHICH_PROJECTS, WHICH_QUOTAS } from './options.js';
import { locationOption } from './reference.js';

const QUOTA_OR_ERROR: BareArguments<ExplainInput, ExplainOptions> = {
  declare: () => [
    new Argument('[project]', "The project's id. With --error, the text may name it."),
    new Argument('[selector]', 'The quota, as NAME or NAME:DIMENSION.'),
  ],
  read: async (given, io, _, { error }) =>
    (await import('./explain/input.js')).readExplainInput(given, io, error),
};

export const EXPLAIN = onInput(QUOTA_OR_ERROR, {
  name: 'explain',
  summary: 'Go from a quota or an error to who uses it and what to do.',
  examples: [
    'explain checkout-prod cpus_per_vm_family:c4 --demo',
    `explain my-project --error "Quota 'N2_CPUS' exceeded."`,
    'explain my-project cpus --location us-east1',
    "explain my-project '*gpu*'",
  ],
  settings: {
    help: {
      regions: `Where to look for the quota, and for room: ${REGIONS}`,
      services: 'The services in which to look for the quota.',
      lookback: "How far back to look for a rate's peak and for refusals.",
    },
    defaults: { lookback: '24h' },
  },
  options: () => [
    new Option(
      '--error <text>',
      "Start from Google's error message or a log, or - for standard input.",
    ),
    locationOption('The region or zone. Default: where the quota is fullest.'),
    formatOption(['text', ...LIST_FORMATS]),
  ],
  offline: async (...given) => (await import('./explain/error.js')).explainOffline(...given),
  load: async () => (await import('./explain/explain.js')).explain,
});

export const INCREASE = onInput(QUOTA_OR_FILE, {
  name: 'increase',
  summary: 'Ask Google to raise a quota, or many.',
  details: 'It only validates the request, unless you confirm it or give --yes.',
  examples: [
    'increase my-project networks --to 30 --email me@example.com',
    'increase my-project cpus --location us-east1 --to +25% \\\n    --email me@example.com --justification "A new batch job" --yes',
    'increase my-project gpus_per_gpu_family:nvidia_h100 \\\n    --location us-east4 --to 8 --format terraform',
    'increase --file limits.json --email me@example.com',
  ],
  settings: {
    help: {
      services: "The quota's service, if its name does not say.",
      dry_run: 'Only validate, even with --yes.',
    },
  },
  options: () => [
    new Option(
      '--to <limit>',
      'The new limit, or a rise on the limit in force: 128, +25%.',
    ).argParser(parseGoal),
    locationOption('The region or zone. A global quota needs none.'),
    new Option('--email <address>', 'Whom Google may ask about it. Not a group.').argParser(
      parseEmail,
    ),
    new Option('--justification <text>', 'What it is needed for.').argParser(parseJustification),
    new Option('--file <file>', "The rows of prepare's JSON, or - for standard input."),
    new Option('--max-rows <n>', 'File nothing if the file has more rows.').argParser(
      parseRowCount,
    ),
    new Option('--max-rise <percent>', 'File nothing if a row raises its limit by more.').argParser(
      parseRise,
    ),
    new Option('-y, --yes', 'File it without asking.'),
    new Option(
      '--wait <time>',
      "How long to wait for Google's answer, or 0. Default: 10s.",
    ).argParser(parseWait),
    new Option('--format <format>', 'terraform prints resources, and files nothing.')
      .choices(['text', 'json', 'terraform'])
      .default('text'),
  ],
  onlyOnce: [
    '--to',
    '--location',
    '--email',
    '--justification',
    '--file',
    '--max-rows',
    '--max-rise',
  ],
  load: async () => (await import('./increase/increase.js')).increase,
});

export const REQUESTS = onProjects('projects', {
  name: 'requests',
  summary: 'List the increase requests, and what became of them.',
  examples: ['requests my-project', 'requests --discovery-root folders/123 --format json'],
  settings: { help: { ...WHICH_PROJECTS, ...WHICH_QUOTAS } },
  options: () => [formatOption()],
  load: async () => (await import('./requests.js')).requests,
});
