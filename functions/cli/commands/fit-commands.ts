// The commands that tell whether something fits.

import { Argument, Option } from 'commander';
import {
  addFailovers,
  addGlob,
  parseDays,
  parsePeakTime,
  parseProject,
  parseRegion,
  parseScale,
  parseTarget,
  parseZone,
} from '../arguments.js';
import { onInput, onProjects } from '../define.js';
import { formatOption, REGIONS, topOption, WHICH_PROJECTS, WHICH_QUOTAS } from './options.js';

const peakOption = (help = 'Judge against the highest usage in this time, such as 7d.'): Option =>
  new Option('--peak-usage <time>', help).argParser(parsePeakTime);

export const CHECK = onInput(
  {
    declare: () => [
      new Argument(
        '[plan...]',
        'The output of terraform show -json: files, folders of them, or - for standard input.',
      ),
    ],
    read: async (paths, io, isDemo) =>
      (await import('./check/input.js')).readPlans(paths, io, isDemo),
  },
  {
    name: 'check',
    summary: 'Tell whether Terraform plans fit the quotas.',
    details: 'Exits with 0 if they fit, 3 if they do not, and 1 if it cannot tell.',
    examples: [
      'check --demo',
      'check plan.json --at-maximum',
      "check plans/ --accept 'module.autopilot' --peak-usage 7d",
      'check - --format markdown --default-project my-project',
    ],
    settings: {
      help: {
        regions: 'The regions whose quotas are read; a need in another cannot be judged.',
        services: 'The services whose quotas are read from Cloud Monitoring.',
      },
    },
    options: () => [
      formatOption(),
      new Option('--at-maximum', 'Judge with every autoscaler at its maximum.'),
      peakOption(),
      new Option('--strict', 'Do not judge a resource if that takes an assumption.'),
      new Option(
        '--accept <glob>',
        'Pass even if these resources cannot be judged. Can be repeated.',
      ).argParser(addGlob),
      new Option('--default-project <id>', 'For resources with no project in the plan.').argParser(
        parseProject,
      ),
      new Option(
        '--default-region <region>',
        'For resources with no region in the plan.',
      ).argParser(parseRegion),
      new Option('--default-zone <zone>', 'For resources with no zone in the plan.').argParser(
        parseZone,
      ),
    ],
    repeatable: ['--accept'],
    load: async () => (await import('./check/check.js')).check,
  },
);

export const ROOM = onInput(
  {
    declare: () => [new Argument('<need...>', 'SELECTOR=AMOUNT or MACHINE_TYPE=COUNT.')],
    read: async (needs) => (await import('../../features/room/needs.js')).parseNeeds(needs),
  },
  {
    name: 'room',
    summary: 'Find the projects and regions that have room for something.',
    details: 'Exits with 3 if there is none.',
    examples: [
      'room a3-highgpu-8g=4 --demo',
      'room a3-highgpu-8g=4 n2_cpus=500 --discovery-root folders/42',
      "room 'nvidia_*_gpus=8' --projects my-project --regions 'us-*'",
    ],
    settings: {
      help: {
        ...WHICH_PROJECTS,
        regions: `Where to look: ${REGIONS}`,
        services: 'The services in which to look for the named quotas.',
      },
    },
    options: () => [formatOption(), topOption('places'), peakOption()],
    load: async () => (await import('./room.js')).room,
  },
);

export const PREPARE = onProjects('projects', {
  name: 'prepare',
  summary: 'List the limits that a launch, failover or new project needs.',
  details: 'Exits with 3 if any is too low. increase --file files its JSON.',
  examples: [
    'prepare checkout-prod --scale 3 --demo',
    'prepare my-project --failover us-east1=us-east4 --within 60d',
    'prepare my-new-project --like my-project',
    'prepare my-project --scale 3 --format json > limits.json',
  ],
  settings: {
    help: {
      ...WHICH_PROJECTS,
      ...WHICH_QUOTAS,
      rates: 'Size rate quotas.',
      ip_ranges: 'Size subnets and GKE pod ranges.',
    },
  },
  options: () => [
    new Option('--scale <factor>', 'Size for this many times the load, such as 3.').argParser(
      parseScale,
    ),
    new Option(
      '--failover <from=to>',
      "The second region takes the first one's load too. Can be repeated.",
    ).argParser(addFailovers),
    new Option('--within <time>', 'Size for the forecast usage by then, such as 60d.').argParser(
      parseDays,
    ),
    new Option('--like <project>', "Match that project's limits.").argParser(parseProject),
    new Option('--target <ratio>', 'How full a limit may then be. Default: 0.75.').argParser(
      parseTarget,
    ),
    peakOption('How far back to look for the peak usage. Default: 14d.'),
    formatOption(),
  ],
  onlyOnce: ['--scale', '--like'],
  repeatable: ['--failover'],
  load: async () => (await import('./prepare.js')).prepare,
});
