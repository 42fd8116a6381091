import { Argument, type Command, Option } from 'commander';
import { ConfigError } from '../config/error.js';
import type { Settings } from '../config/payload.js';
import type { PayloadKey } from '../config/schema.js';
import type { ExitStatus } from './exit.js';
import { addSettingFlags, refuseEmpty } from './flags.js';
import type { Io } from './io.js';
import { type Session, withSession } from './session.js';
import type { Terminal } from './terminal/terminal.js';

/** How a command takes the payload's keys. */
export interface SettingsUse {
  /** The key that the bare arguments set, unless the command has an `input`. */
  readonly argument: 'projects' | 'monitoring_project';
  /** Every key is accepted, so that one file serves all commands; the help shows these. */
  readonly isShown: (key: PayloadKey) => boolean;
  /** Where they differ from the payload's. */
  readonly defaults: Settings;
}

interface Described {
  readonly name: string;
  readonly description: string;
  /** Without `quota-monitor`. */
  readonly examples?: readonly string[];
}

/** `load` imports the command's code only when it runs, so that --help answers at once. */
interface ConfiguredCommand extends Described {
  readonly settings: SettingsUse;
  /** Flags that are not payload keys. Their values are the second argument of what `load` gives. */
  readonly options?: () => Option[];
  readonly input?: Input;
  readonly load: () => Promise<
    (session: Session, options: never, input: never) => Promise<ExitStatus>
  >;
}

/** Bare arguments that are not projects. They are read first, so that a mistake needs no login. */
interface Input {
  readonly argument: () => Argument | Argument[];
  /** Its result is the third argument of what `load` gives. */
  readonly read: (given: string[], io: Io, isDemo: boolean) => Promise<unknown>;
}

interface PlainCommand extends Described {
  readonly load: () => Promise<(io: Io, terminal: Terminal) => Promise<ExitStatus>>;
}

interface CommandGroup extends Described {
  readonly subcommands: readonly Definition[];
}

export type Definition = ConfiguredCommand | PlainCommand | CommandGroup;

interface Context {
  readonly io: Io;
  readonly terminal: Terminal;
  readonly onDone: (status: ExitStatus) => void;
}

export function defineCommand(parent: Command, definition: Definition, context: Context): void {
  const command = parent.command(definition.name).description(definition.description);
  if (definition.examples) command.addHelpText('after', examples(definition.examples));
  if ('subcommands' in definition) {
    for (const subcommand of definition.subcommands) defineCommand(command, subcommand, context);
  } else if ('settings' in definition) {
    configure(command, definition, context);
  } else {
    const { io, terminal, onDone } = context;
    // `demo --demo` asks for nothing wrong.
    command.addOption(new Option('--demo').hideHelp());
    command.action(async () => onDone(await (await definition.load())(io, terminal)));
  }
}

export function examples(lines: readonly string[]): string {
  return ['', 'Examples:', ...lines.map((line) => `  quota-monitor ${line}`)].join('\n');
}

function configure(
  command: Command,
  { settings: { argument, isShown, defaults }, options, input, load }: ConfiguredCommand,
  { io, terminal, onDone }: Context,
): void {
  for (const option of options?.() ?? []) command.addOption(option);
  command.option('--demo', 'Run on a made-up organization. Needs no account.');
  const flags = addSettingFlags(command, isShown, defaults);
  const bare =
    input?.argument() ??
    (argument === 'projects'
      ? new Argument('[project...]', 'The same as --projects.')
      : new Argument('[project]', 'The same as --monitoring-project.'));
  for (const one of [bare].flat()) command.addArgument(one);
  command.action(async () => {
    const values = command.opts();
    const layers = {
      defaults,
      file: values.config,
      flags: withArguments(flags(), argument, input ? [] : command.args),
    };
    const read = await input?.read(command.args, io, Boolean(values.demo));
    const work = async (session: Session): Promise<ExitStatus> =>
      (await load())(session, values as never, read as never);
    const start = values.demo
      ? (await import('./commands/demo/sandbox.js')).withDemoSession
      : withSession;
    onDone(await start(io, terminal, layers, work));
  });
}

function withArguments(flags: Settings, key: SettingsUse['argument'], given: string[]): Settings {
  if (given.length === 0) return flags;
  for (const text of given) refuseEmpty('The project argument', text);
  if (key === 'projects') return { ...flags, projects: [flags.projects, given].flat() };
  if (flags[key] && flags[key] !== given[0]) {
    throw new ConfigError('The project argument and --monitoring-project differ: give only one.');
  }
  return { ...flags, [key]: given[0] };
}
