import { Option } from 'commander';
import type { Settings } from '../../config/payload.js';
import type { Definition, SettingsUse } from '../define.js';
import {
  locationOption,
  ONE_QUOTA,
  parseEmail,
  parseGoal,
  parseJustification,
  parseWait,
} from './increase/input.js';

const showing = (keys: RegExp, defaults: Settings = {}): SettingsUse => ({
  argument: 'projects',
  isShown: (key) => keys.test(key),
  defaults: { regions: 'all', services: 'all', ...defaults },
});

/** From an alert to a higher limit. */
export const INCREASE_COMMANDS: readonly Definition[] = [
  {
    name: 'explain',
    description: 'Show all that is known of one quota, and what to do next.',
    examples: [
      'explain checkout-prod cpus_per_vm_family:c4 --demo',
      'explain my-project cpus --location us-east1',
      "explain my-project '*gpu*'",
    ],
    settings: showing(/^(regions|services|lookback|verbose)$/, { lookback: '24h' }),
    input: ONE_QUOTA,
    options: () => [
      locationOption('The region or zone. Default: where the quota is fullest.'),
      new Option('--format <format>', 'How to print it.').choices(['text', 'json']).default('text'),
    ],
    load: async () => (await import('./explain/explain.js')).explain,
  },
  {
    name: 'increase',
    description: 'Ask Google to raise a quota. Only validates, unless confirmed.',
    examples: [
      'increase my-project networks --to 30 --email me@example.com',
      'increase my-project cpus --location us-east1 --to +25% \\\n    --email me@example.com --justification "A new batch job" --yes',
      'increase my-project gpus_per_gpu_family:nvidia_h100 \\\n    --location us-east4 --to 8 --format terraform',
    ],
    settings: showing(/^(services|dry_run|verbose)$/),
    input: ONE_QUOTA,
    options: () => [
      new Option('--to <limit>', 'The new limit, or a rise on the limit in force: 128, +25%.')
        .argParser(parseGoal)
        .makeOptionMandatory(),
      locationOption('The region or zone. A global quota needs none.'),
      new Option('--email <address>', 'Whom Google may ask about it. Not a group.').argParser(
        parseEmail,
      ),
      new Option('--justification <text>', 'What it is needed for.').argParser(parseJustification),
      new Option('-y, --yes', 'File it without asking.'),
      new Option(
        '--wait <time>',
        "How long to wait for Google's answer, or 0. Default: 10s.",
      ).argParser(parseWait),
      new Option('--format <format>', 'terraform prints a resource, and files nothing.')
        .choices(['text', 'json', 'terraform'])
        .default('text'),
    ],
    load: async () => (await import('./increase/increase.js')).increase,
  },
  {
    name: 'requests',
    description: 'Show the increase requests, and what became of them.',
    examples: ['requests my-project', 'requests --discovery-root folders/123 --format json'],
    settings: showing(
      /project(s|_labels)$|_root$|_folders$|^(regions|services|include|exclude|verbose)$/,
    ),
    options: () => [
      new Option('--format <format>', 'How to print them.')
        .choices(['table', 'json'])
        .default('table'),
    ],
    load: async () => (await import('./requests.js')).requests,
  },
];
