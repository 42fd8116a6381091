import { Argument, Option } from 'commander';
import type { PayloadKey } from '../../config/schema.js';
import { parseProject, parseRegion, parseTop, parseZone } from '../arguments.js';
import type { Definition } from '../define.js';

const QUOTA_KEYS: readonly PayloadKey[] = ['regions', 'services', 'verbose'];
const PROJECT_KEYS: readonly PayloadKey[] = [
  'projects',
  'discovery_root',
  'exclude_projects',
  'exclude_folders',
  'project_labels',
  'exclude_project_labels',
];

/** The commands that tell whether something fits. */
export const FIT_COMMANDS: readonly Definition[] = [
  {
    name: 'check',
    description: 'Tell whether a Terraform plan fits the quotas.',
    examples: [
      'check --demo',
      'check plan.json --at-maximum',
      'check - --format markdown --default-project my-project',
    ],
    settings: {
      argument: 'projects',
      isShown: (key) => QUOTA_KEYS.includes(key),
      defaults: { regions: 'all', services: 'all' },
    },
    input: {
      argument: () =>
        new Argument('[plan]', 'The output of terraform show -json, or - for standard input.'),
      read: async ([path], io, isDemo) =>
        (await import('./check/input.js')).readInput(path, io, isDemo),
    },
    options: () => [
      new Option('--format <format>', 'How to print the result.')
        .choices(['table', 'json', 'markdown'])
        .default('table'),
      new Option('--at-maximum', 'Judge with every autoscaler at its top.'),
      new Option('--default-project <id>', 'Where the plan names none.').argParser(parseProject),
      new Option('--default-region <region>', 'Where the plan names none.').argParser(parseRegion),
      new Option('--default-zone <zone>', 'Where the plan names none.').argParser(parseZone),
    ],
    load: async () => (await import('./check/check.js')).check,
  },
  {
    name: 'room',
    description: 'Find the projects and regions that have room for something.',
    examples: [
      'room a3-highgpu-8g=4 --demo',
      'room a3-highgpu-8g=4 n2_cpus=500 --discovery-root folders/42',
      "room 'nvidia_*_gpus=8' --projects my-project --regions 'us-*'",
    ],
    settings: {
      argument: 'projects',
      isShown: (key) => [...PROJECT_KEYS, ...QUOTA_KEYS].includes(key),
      defaults: { regions: 'all', services: 'all' },
    },
    input: {
      argument: () => new Argument('<need...>', 'SELECTOR=AMOUNT or MACHINE_TYPE=COUNT.'),
      read: async (needs) => (await import('../../features/room/needs.js')).parseNeeds(needs),
    },
    options: () => [
      new Option('--format <format>', 'How to print them.')
        .choices(['table', 'json'])
        .default('table'),
      new Option(
        '--top <n>',
        'How many to print, or all. Default: a screenful; all if piped.',
      ).argParser(parseTop),
    ],
    load: async () => (await import('./room.js')).room,
  },
];
