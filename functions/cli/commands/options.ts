// The flags and settings that several commands have.

import { Option } from 'commander';
import { parseTop } from '../arguments.js';
import type { SettingsHelp } from '../flags.js';
import { LIST_FORMATS } from '../output/listing.js';

export const WHICH_PROJECTS: SettingsHelp = {
  discovery_root: 'Every active project below these: organizations/N or folders/N.',
  projects:
    'These projects. Default: GOOGLE_CLOUD_PROJECT. With a root, a glob such as shop-* narrows it.',
  exclude_projects: 'Skip the projects whose ids match these globs.',
  project_labels: 'Of those below the root, only the projects with all these labels.',
  exclude_project_labels: 'Of those below the root, skip the projects with any of these labels.',
  exclude_folders: 'Skip these folders (folders/N), and all below them.',
};

export const REGIONS = 'global, all, or regions and globs such as europe-*.';

/** For a command that lists quotas. */
export const WHICH_QUOTAS: SettingsHelp = {
  regions: REGIONS,
  services: 'The services to read, such as iam.googleapis.com, or all.',
  include: 'Only these quotas: the start of a name, or a selector such as *gpu*.',
  exclude: 'Not these quotas, given in the same way.',
};

export const WHICH_USAGE: SettingsHelp = {
  services:
    'The services to read from Cloud Monitoring, which has newer machines and GPUs, GKE and the rest. --no-services reads none.',
  rates: 'The rate quotas of those services.',
  ip_ranges: 'Subnets and GKE pod ranges.',
  lookback: "How far back to look for a rate's peak and for refusals, such as 7d.",
  skip_unused: 'Leave out the quotas that are not in use.',
  min_ratio: 'Leave out the quotas that are less full than this, such as 0.5.',
};

/** The first is the default. */
export const formatOption = (formats: readonly string[] = LIST_FORMATS): Option =>
  new Option('--format <format>', 'How to print the result.').choices(formats).default(formats[0]);

export const topOption = (things: string): Option =>
  new Option(
    '--top <n>',
    `How many ${things} to print, or all. Default: a screenful, or all if piped.`,
  ).argParser(parseTop);
