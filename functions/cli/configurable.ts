import { Argument, type Command } from 'commander';
import { ConfigError } from '../config/error.js';
import type { Settings } from '../config/payload.js';
import type { PayloadKey } from '../config/schema.js';
import type { ExitStatus } from './exit.js';
import { addSettingFlags, refuseEmpty } from './flags.js';
import { type Session, withSession } from './session.js';

const ONLY_FOR_WRITING: readonly PayloadKey[] = [
  'monitoring_project',
  'owner_label',
  'metric_prefix',
  'quota_label',
  'schedule_name',
  'dry_run',
];

/** How a command takes its configuration. */
export interface Shape {
  /** The key that the bare arguments set. */
  readonly argument: 'projects' | 'monitoring_project';
  readonly matters: (key: PayloadKey) => boolean;
  /** Where they differ from the payload's. */
  readonly defaults: Settings;
}

export const READS: Shape = {
  argument: 'projects',
  matters: (key) => !ONLY_FOR_WRITING.includes(key),
  defaults: {},
};
export const WRITES: Shape = {
  argument: 'monitoring_project',
  matters: () => true,
  // So that a run by hand cannot hide a dead schedule.
  defaults: { schedule_name: 'cli' },
};
export const only = (...keys: PayloadKey[]): Shape => ({
  ...WRITES,
  matters: (key) => keys.includes(key),
});

/** Makes `command` take a configuration, and run `work` with it. */
export function implement(
  command: Command,
  { argument, matters, defaults }: Shape,
  work: (session: Session) => Promise<ExitStatus>,
): void {
  const flags = addSettingFlags(command, matters, defaults);
  command
    .addArgument(
      argument === 'projects'
        ? new Argument('[project...]', 'The same as --projects.')
        : new Argument('[project]', 'The same as --monitoring-project.'),
    )
    .action(async () => {
      const sources = {
        defaults,
        file: command.opts().config,
        flags: withArguments(flags, argument, command.args),
      };
      process.exitCode = await withSession(sources, work);
    });
}

function withArguments(flags: Settings, key: Shape['argument'], given: string[]): Settings {
  if (given.length === 0) return flags;
  for (const text of given) refuseEmpty('The project argument', text);
  if (key === 'projects') return { ...flags, projects: [flags.projects, given].flat() };
  if (flags[key] && flags[key] !== given[0]) {
    throw new ConfigError('The project argument and --monitoring-project differ: give only one.');
  }
  return { ...flags, [key]: given[0] };
}
