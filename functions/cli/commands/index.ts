import { Option } from 'commander';
import type { PayloadKey } from '../../config/schema.js';
import { parseAddress, parseDays, parseRatio, parseSeconds, parseTop } from '../arguments.js';
import type { Definition, SettingsUse } from '../define.js';
import { FIT_COMMANDS } from './fit-commands.js';
import { INCREASE_COMMANDS } from './increase-commands.js';

const DEFAULT_ADDRESS = '127.0.0.1:9592';
const ONLY_FOR_WRITING: readonly PayloadKey[] = [
  'monitoring_project',
  'forecast',
  'metric_prefix',
  'quota_label',
  'schedule_name',
  'dry_run',
];

const READS: SettingsUse = {
  argument: 'projects',
  isShown: (key) => !ONLY_FOR_WRITING.includes(key),
  defaults: {},
};
const WRITES: SettingsUse = {
  argument: 'monitoring_project',
  isShown: () => true,
  // So that a run by hand cannot hide a dead schedule.
  defaults: { schedule_name: 'cli' },
};
const only = (...keys: PayloadKey[]): SettingsUse => ({
  ...WRITES,
  isShown: (key) => keys.includes(key),
});

/** Every command, in the order of the help. */
export const COMMANDS: readonly Definition[] = [
  {
    name: 'report',
    description: 'Show the quotas in use, fullest first. Writes no metrics.',
    examples: [
      'report my-project --regions all',
      'report --discovery-root folders/123 --regions all --format csv',
      'report --discovery-root folders/123 --regions all --format html > q.html',
      'report my-project --regions europe-west1 --fail-above 0.9',
      'report my-project --all --top 10',
    ],
    settings: { ...READS, defaults: { skip_unused: true } },
    options: () => [
      new Option('--format <format>', 'How to print them.')
        .choices(['table', 'json', 'csv', 'markdown', 'html'])
        .default('table'),
      new Option(
        '--top <n>',
        'How many to print, or all. Default: a screenful; all if piped.',
      ).argParser(parseTop),
      new Option('--fail-above <ratio>', 'Exit with 3 if a quota is fuller than this.').argParser(
        parseRatio,
      ),
      new Option('--strict', 'Exit with 1 if a quota in use has no known limit.'),
    ],
    load: async () => (await import('./report/report.js')).report,
  },
  {
    name: 'exceeded',
    description: 'Show the quotas that refused requests, by default in the last day.',
    examples: [
      'exceeded my-project',
      'exceeded --discovery-root folders/123 --lookback 7d --format json',
    ],
    settings: {
      ...READS,
      isShown: (key) =>
        READS.isShown(key) &&
        !['owner_label', 'rates', 'exceeded', 'skip_unused', 'min_ratio'].includes(key),
      defaults: { regions: 'all', services: 'all', lookback: '24h' },
    },
    options: () => [
      new Option('--format <format>', 'How to print them.')
        .choices(['table', 'json'])
        .default('table'),
    ],
    load: async () => (await import('./exceeded.js')).exceeded,
  },
  {
    name: 'forecast',
    description: 'Show the quotas that are filling, soonest first.',
    examples: [
      'forecast my-project',
      'forecast --discovery-root folders/123 --within 30d --format json',
    ],
    settings: {
      ...READS,
      isShown: (key) =>
        READS.isShown(key) &&
        !['rates', 'exceeded', 'lookback', 'skip_unused', 'min_ratio'].includes(key),
      defaults: { regions: 'all', services: 'all' },
    },
    options: () => [
      new Option('--within <time>', 'How far ahead to look, such as 30d or 12w.')
        .argParser(parseDays)
        .default(parseDays('90d'), '90d'),
      new Option('--format <format>', 'How to print them.')
        .choices(['table', 'json'])
        .default('table'),
    ],
    load: async () => (await import('./forecast/forecast.js')).forecast,
  },
  ...FIT_COMMANDS,
  ...INCREASE_COMMANDS,
  {
    name: 'run',
    description: "Do the function's job once: write quotas to Cloud Monitoring.",
    examples: ['run my-project --regions all --dry-run', 'run --config quota-config.json'],
    settings: WRITES,
    load: async () => (await import('./run.js')).runOnce,
  },
  {
    name: 'doctor',
    description: 'Try what a configuration needs, and print a fix for each failure.',
    examples: [
      'doctor my-project --regions all --services all',
      'doctor --config quota-config.json',
    ],
    settings: WRITES,
    load: async () => (await import('./doctor/doctor.js')).doctor,
  },
  {
    name: 'serve',
    description: 'Serve the quotas to Prometheus.',
    examples: [
      'serve my-project --regions all --no-skip-unused',
      'serve --discovery-root folders/123 --regions all --listen :9592',
    ],
    settings: READS,
    options: () => [
      new Option('--listen <host:port>', 'Where to listen; :9592 for every interface.')
        .argParser(parseAddress)
        .default(parseAddress(DEFAULT_ADDRESS), DEFAULT_ADDRESS),
      new Option('--interval <time>', 'The pause between refreshes.')
        .argParser(parseSeconds)
        .default(parseSeconds('5m'), '5m'),
    ],
    load: async () => (await import('./serve.js')).serve,
  },
  {
    name: 'metrics',
    description: 'List or delete the metrics that the monitor has created.',
    examples: ['metrics list my-project', 'metrics delete my-project --metric-prefix old'],
    subcommands: [
      {
        name: 'list',
        description: 'Print the metric types under the prefix.',
        examples: ['metrics list my-project', 'metrics list my-project --metric-prefix old'],
        settings: only('monitoring_project', 'metric_prefix'),
        load: async () => (await import('./metrics.js')).listMetrics,
      },
      {
        name: 'delete',
        description: 'Delete the metrics under the prefix, with their history.',
        examples: [
          'metrics delete my-project --dry-run',
          'metrics delete my-project --metric-prefix old --yes',
        ],
        settings: only('monitoring_project', 'metric_prefix', 'dry_run'),
        options: () => [
          new Option('-y, --yes', 'Do not ask. Needed when there is no terminal to ask at.'),
        ],
        load: async () => (await import('./metrics.js')).deleteMetrics,
      },
    ],
  },
  {
    name: 'demo',
    description: 'Run the function on a made-up organization. Needs no account.',
    load: async () => (await import('./demo/demo.js')).demo,
  },
];
