import { type Command, Option } from 'commander';
import { ConfigError, quote } from '../config/error.js';
import { describeKeys, type KeyDescription } from '../config/json-schema.js';
import type { Settings } from '../config/payload.js';
import { KEY_ALIASES, type PayloadKey } from '../config/schema.js';

/** `project_ids` is the spelling of Google's blueprint. */
const ALIASES: Readonly<Record<string, PayloadKey>> = { ...KEY_ALIASES, project_ids: 'projects' };
const GROUP = 'Settings (payload keys; lists repeat or take commas; --no-KEY clears):';

const EVERYTHING: Settings = { regions: 'all', services: 'all', rates: true };

const PLACEHOLDERS: Readonly<Record<string, string>> = {
  array: ' <list>',
  object: ' <k=v>',
  number: ' <ratio>',
  string: ' <name>',
};

/**
 * Gives a command one flag for each payload key, so that all commands take the same configuration;
 * its help shows those that it uses. Call the result once the arguments are parsed.
 */
export function addSettingFlags(
  command: Command,
  isShown: (key: PayloadKey) => boolean,
  defaults: Settings,
): () => Settings {
  const settings: Settings = {};
  // A flag of its own wins over --all, wherever it stands.
  const implied: Settings = {};
  command.option('--config <file>', "A JSON file with the payload's keys. Flags win over it.");

  function add(option: Option, onUse: (value: string) => void): void {
    command.addOption(option.helpGroup(GROUP)).on(`option:${option.name()}`, onUse);
  }

  const all = new Option('--all', 'The same as --regions all --services all --rates.');
  add(all.hideHelp(!isShown('rates')), () => Object.assign(implied, EVERYTHING));

  for (const described of describeKeys()) {
    const { key } = described;
    const type = String(described.schema.type);
    const aliases = Object.keys(ALIASES).filter((alias) => ALIASES[alias] === key);
    for (const spelling of [key, ...aliases]) {
      const flag = `--${spelling.replaceAll('_', '-')}`;
      const option = new Option(
        flag + (key === 'lookback' ? ' <time>' : (PLACEHOLDERS[type] ?? '')),
        helpFor(described, defaults),
      );
      add(option.hideHelp(spelling !== key || !isShown(key)), (text) => {
        settings[key] = type === 'boolean' ? true : withValue(settings[key], type, flag, text);
      });
    }
    add(new Option(`--no-${key.replaceAll('_', '-')}`).hideHelp(), () => {
      settings[key] = { boolean: false, array: [], object: {} }[type] ?? null;
    });
  }
  return () => ({ ...implied, ...settings });
}

function helpFor(described: KeyDescription, defaults: Settings): string {
  const { key, description, schema } = described;
  const fallback = schema.type === 'object' ? '' : `${(defaults[key] ?? described.default) || ''}`;
  const text = description.replace('[]', `--no-${key}`);
  return fallback ? `${text.replace(/ Default: .*/, '')} Default: ${fallback}.` : text;
}

function withValue(before: unknown, type: string, flag: string, text: string): unknown {
  refuseEmpty(flag, text);
  if (type === 'array') return [...((before as string[] | undefined) ?? []), text];
  if (type !== 'object') return text;

  // `env=prod,staging,team=web`: a word without a key is one more value of the key before it.
  const labels = new Map<string, string[]>(Object.entries(before ?? {}));
  let key: string | undefined;
  for (const part of text.split(',')) {
    const [, name, value = part] = /^([^=]+)=(.*)$/s.exec(part) ?? [];
    key = name?.trim().toLowerCase() ?? key;
    if (!key || !part.trim())
      throw new ConfigError(`${flag}: ${quote(part)} is not of the form key=value.`);
    labels.set(key, [...(labels.get(key) ?? []), value]);
  }
  return Object.fromEntries(labels);
}

/** An unset shell variable must not quietly turn into the default project. */
export function refuseEmpty(what: string, text: string): void {
  if (/^[\s,]*$/.test(text)) throw new ConfigError(`${what} is empty.`);
  // The parser takes whatever follows a flag as its value.
  if (text.startsWith('--')) throw new ConfigError(`${what} needs a value before ${quote(text)}.`);
}
