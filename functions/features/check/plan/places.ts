import { Doubt } from '../../../analysis/doubt.js';
import { isLocation, regionOf } from '../../../quota/location.js';
import type { Configuration } from './configuration.js';
import { dig, textIn } from './json.js';
import type { Change } from './plan.js';
import type { Value } from './value.js';

/** For what the plan leaves open. */
export interface PlaceDefaults {
  readonly project?: string;
  readonly region?: string;
  readonly zone?: string;
}

type Setting = keyof PlaceDefaults;

// Projects and locations are shown and sent to Google, so no other text may pass for one.
const PROJECT = /^(?:[a-z0-9][a-z0-9.-]{0,100}:)?[a-z0-9][a-z0-9-]{0,28}[a-z0-9]$/;

export const lastPartOf = (link: string): string => link.slice(link.lastIndexOf('/') + 1);

function valid(setting: Setting, value: unknown): string | undefined {
  const text = lastPartOf(textIn(value) ?? '');
  return (setting === 'project' ? PROJECT.test(text) : isLocation(text)) ? text : undefined;
}

/** Where a resource is: by its own attributes, else its provider's, else the user's defaults. */
export class Places {
  /** What each provider filled in for resources that do not set it, even from a local. */
  readonly #filledIn = new Map<string, string>();

  constructor(
    changes: readonly Change[],
    private readonly configuration: Configuration,
    private readonly defaults: PlaceDefaults,
  ) {
    for (const change of changes) {
      const code = dig(configuration.blockOf(change), 'expressions');
      if (!code || change.before || !/^google_(compute|container)_/.test(change.type)) continue;
      for (const setting of ['project', 'region', 'zone'] as const) {
        const value = dig(code, setting) ? undefined : valid(setting, change.after?.[setting]);
        if (value) this.#filledIn.set(`${configuration.providerOf(change)} ${setting}`, value);
      }
    }
  }

  project(change: Change, values: Value): string {
    const own = values.computed('project').text();
    if (own !== undefined) return checked('project', own);
    const project = this.#ofProvider(change, 'project') ?? this.defaults.project;
    if (project) return project;
    throw new Doubt('Its project is not in the plan. Give --default-project.', '');
  }

  /** A zone or a region. */
  location(change: Change, values: Value): string {
    const own = ownLocation(values);
    if (own) return own;
    const isRegional = values.at('region').exists && !values.at('zone').exists;
    const order = isRegional ? (['region', 'zone'] as const) : (['zone', 'region'] as const);
    const location = [
      ...order.map((setting) => this.#ofProvider(change, setting)),
      ...order.map((setting) => this.defaults[setting]),
    ].find(Boolean);
    if (location) return isRegional ? regionOf(location) : location;
    throw new Doubt(`Its ${order[0]} is not in the plan. Give --default-${order[0]}.`, '');
  }

  #ofProvider(change: Change, setting: Setting): string | undefined {
    const provider = this.configuration.providerOf(change);
    return (
      this.#filledIn.get(`${provider} ${setting}`) ??
      valid(setting, this.configuration.providerSetting(provider, setting))
    );
  }
}

export function ownLocation(values: Value): string | undefined {
  for (const name of ['location', 'zone', 'region']) {
    const own = values.computed(name).text();
    if (own !== undefined) return checked('zone', own);
  }
  for (const name of ['replica_zones', 'distribution_policy_zones']) {
    const zone = values.computed(name).first().text();
    if (zone !== undefined) return regionOf(checked('zone', zone));
  }
  return undefined;
}

export function checked(setting: Setting, text: string): string {
  const value = valid(setting, text);
  if (value) return value;
  throw new Doubt(`Its ${setting === 'project' ? 'project' : 'location'} is malformed.`, text);
}
