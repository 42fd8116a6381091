// The commands that run the monitor, or look after it.

import { Option } from 'commander';
import { lookbackAfter } from '../../config/payload.js';
import { parseAddress, parseOwner, parseRatio, parseSeconds } from '../arguments.js';
import { group, onProjects, plain } from '../define.js';
import type { SettingsHelp } from '../flags.js';
import { formatOption, WHICH_PROJECTS, WHICH_QUOTAS, WHICH_USAGE } from './options.js';
import type { ServeOptions } from './serve.js';

const DEFAULT_ADDRESS = '127.0.0.1:9592';
const LONGEST_PAUSE_SECONDS = 50 * 60;
const MONITORED: SettingsHelp = {
  ...WHICH_PROJECTS,
  ...WHICH_QUOTAS,
  ...WHICH_USAGE,
  skip_unused:
    'Leave out the quotas that are not in use. On, unless --no-skip-unused or --regions is not all.',
};

const STORED_METRICS: SettingsHelp = {
  monitoring_project: 'The project that has the metrics. Default: GOOGLE_CLOUD_PROJECT.',
  metric_prefix: 'The part of each metric type after custom.googleapis.com/.',
};

const EVERY_KEY: SettingsHelp = {
  ...MONITORED,
  ...STORED_METRICS,
  projects:
    'These projects. Default: the one that has the metrics, which --no-projects leaves out beside a root.',
  owner_label: 'Label the series with the owner, from this project label.',
  exceeded: 'Write exceeded: the minutes in which Google refused requests.',
  forecast: 'Write days_until_full.',
  quota_label: 'Put a label such as 18/24 on each ratio.',
  schedule_name: 'The schedule label of the health metrics.',
  cron: 'When it would run, which sets --lookback and the monthly cost.',
  dry_run: 'Write nothing, and print the series and their monthly cost.',
};

const yesOption = (): Option =>
  new Option('-y, --yes', 'Do not ask. Needed when there is no terminal to ask at.');

export const RUN = onProjects('monitoring_project', {
  name: 'run',
  summary: "Do the function's job once: write quotas to Cloud Monitoring.",
  examples: ['run my-project --dry-run', 'run --config quota-config.json'],
  settings: {
    help: {
      ...EVERY_KEY,
      lookback: `${WHICH_USAGE.lookback} Default: the longest gap of --cron, plus 10 minutes.`,
    },
    defaults: { lookback: null },
  },
  load: async () => (await import('./run.js')).runOnce,
});

export const DOCTOR = onProjects('monitoring_project', {
  name: 'doctor',
  summary: 'Test permissions and APIs, and print a fix for each failure.',
  details: 'It tests what run would need with the same flags.',
  examples: [
    'doctor my-project',
    'doctor --config quota-config.json',
    'doctor my-project --drill critical --owner payments',
  ],
  settings: {
    help: {
      ...EVERY_KEY,
      owner_label: 'Also test that projects have this label, and that it can be read.',
      exceeded: 'Test that refusals can be read.',
      forecast: 'Test that the usage history can be read.',
      dry_run: 'Write nothing, and so leave out the test of writing.',
    },
  },
  options: () => [
    formatOption(),
    new Option('--drill <level>', 'In place of the checks, raise a test alert.').choices([
      'warning',
      'critical',
    ]),
    new Option('--owner <name>', "The test quota's owner, to try a route.").argParser(parseOwner),
    new Option(
      '--ratio <ratio>',
      "The test quota's ratio. Default: 0.81, or 1 for critical.",
    ).argParser(parseRatio),
    yesOption(),
  ],
  onlyOnce: ['--drill', '--owner', '--ratio'],
  load: async () => (await import('./doctor/doctor.js')).doctor,
});

export const SERVE = onProjects('projects', {
  name: 'serve',
  summary: 'Serve the quotas to Prometheus.',
  examples: ['serve my-project', 'serve --discovery-root folders/123 --listen :9592'],
  settings: {
    help: {
      ...MONITORED,
      exceeded: 'Serve gcp_quota_exceeded_minutes.',
      forecast: 'Serve gcp_quota_days_until_full.',
      owner_label: 'Also serve gcp_quota_project_info, with the owner from this label.',
    },
  },
  options: () => [
    new Option('--listen <host:port>', 'Where to listen; :9592 for every interface.')
      .argParser(parseAddress)
      .default(parseAddress(DEFAULT_ADDRESS), DEFAULT_ADDRESS),
    new Option('--interval <time>', 'The pause between refreshes. Monitoring bills each one.')
      .argParser(parseSeconds)
      .default(parseSeconds('15m'), '15m'),
  ],
  // An hour's lookback would miss the refusals of a longer pause.
  defaultsFor: ({ interval }: ServeOptions) =>
    interval > LONGEST_PAUSE_SECONDS ? { lookback: lookbackAfter(interval / 60) } : {},
  load: async () => (await import('./serve.js')).serve,
});

export const METRICS = group(
  {
    name: 'metrics',
    summary: 'List or delete the metrics that the monitor has created.',
    examples: ['metrics list my-project', 'metrics delete my-project --metric-prefix old'],
  },
  [
    onProjects('monitoring_project', {
      name: 'list',
      summary: 'Print the metric types under the prefix.',
      examples: ['metrics list my-project', 'metrics list my-project --metric-prefix old'],
      settings: { help: STORED_METRICS },
      options: () => [formatOption()],
      load: async () => (await import('./metrics.js')).listMetrics,
    }),
    onProjects('monitoring_project', {
      name: 'delete',
      summary: 'Delete the metrics under the prefix, with their history.',
      examples: [
        'metrics delete my-project --dry-run',
        'metrics delete my-project --metric-prefix old --yes',
      ],
      settings: { help: { ...STORED_METRICS, dry_run: 'Only list what would be deleted.' } },
      options: () => [yesOption()],
      load: async () => (await import('./metrics.js')).deleteMetrics,
    }),
  ],
);

export const DEMO = plain(
  { name: 'demo', summary: 'Run the function on a made-up organization. Needs no account.' },
  async () => (await import('./demo/demo.js')).demo,
);
