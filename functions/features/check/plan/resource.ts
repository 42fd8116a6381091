import { Doubt, orDoubt } from '../../../analysis/doubt.js';
import { groupBy } from '../../../quota/group.js';
import { regionOf } from '../../../quota/location.js';
import { Configuration } from './configuration.js';
import { dig, textIn } from './json.js';
import { lastPartOf, ownLocation, type PlaceDefaults, Places } from './places.js';
import type { Change, Plan, Side } from './plan.js';
import { References } from './references.js';
import { Value } from './value.js';

/** A resource as it is before or after the apply. Its methods throw a `Doubt` if they cannot answer. */
export interface Resource {
  readonly change: Change;
  readonly side: Side;
  readonly values: Value;
  /** The apply creates it, or on the side before, deletes it. */
  readonly isNew: boolean;
  readonly isDeleted: boolean;
  /** What it was, if it is updated in place. */
  readonly previous: Resource | undefined;
  project(): string;
  /** A zone or a region. */
  location(): string;
  /** The resource of one of these types that an attribute names, if the plan has it. */
  follow(link: Value, types: readonly string[]): Resource | undefined;
  /** The resources whose attribute names this one. */
  linkedFrom(link: Link): Resource[];
}

export interface Link {
  readonly from: readonly string[];
  readonly attribute: string;
  readonly to: readonly string[];
}

type Index = ReadonlyMap<string, readonly Change[]>;

/** Gives the rules their view of a plan. Each look-up uses an index, so that time grows linearly. */
export class Resources {
  readonly #configuration: Configuration;
  readonly #places: Places;
  readonly #references: References;
  readonly #indexes = new Map<string, Index>();

  constructor(
    private readonly plan: Plan,
    defaults: PlaceDefaults,
  ) {
    this.#configuration = new Configuration(plan);
    this.#places = new Places(plan.changes, this.#configuration, defaults);
    this.#references = new References(plan.changes, this.#configuration);
  }

  /** `onSensitive` is called when a sensitive value is read, of this or of a linked resource. */
  view(change: Change, side: Side, onSensitive: () => void = () => {}): Resource {
    const configuration = this.#configuration;
    const isNew = side === 'after' && change.actions.includes('create');
    const trees = {
      value: change[side],
      unknown: side === 'after' && change.unknown,
      sensitive: change.sensitive[side],
      expression: dig(configuration.blockOf(change), 'expressions'),
    };
    const isNull = (code: unknown): boolean =>
      configuration.valueOf(code, configuration.scope(change.module)) === null;
    const values = new Value(trees, { isNew, isNull, onSensitive });
    // A place is shown anyway, and is no amount.
    const placeValues = new Value(trees, { isNew, isNull, onSensitive: () => {} });
    const view = (other: Change): Resource => this.view(other, side, onSensitive);
    const isUpdate = side === 'after' && !isNew && change.before;
    const resource: Resource = {
      change,
      side,
      values,
      isNew,
      isDeleted: side === 'before' && change.actions.includes('delete'),
      previous: isUpdate ? this.view(change, 'before', onSensitive) : undefined,
      project: () => this.#places.project(change, placeValues),
      location: () => this.#places.location(change, placeValues),
      follow: (link, types) => {
        const found = this.#target(resource, link, types);
        return found && view(found);
      },
      linkedFrom: (link) => (this.#backLinks(link, side).get(change.address) ?? []).map(view),
    };
    return resource;
  }

  #target(from: Resource, link: Value, types: readonly string[]): Change | undefined {
    if (link.isUnknown) return this.#references.find(from.change, link.expression, types);
    const text = link.requiredText().replace(/\?.*/s, '');
    const project = /(?:^|\/)projects\/([^/]+)\//.exec(text)?.[1] ?? known(from.project);
    const named = /\/(?:zones|regions|locations)\/([^/]+)\//.exec(text)?.[1];
    const near = named ?? (text.includes('/') ? undefined : ownLocationOf(from));
    const isGlobal = /(^|\/)global\//.test(text);

    const among = (source: 'changes' | 'existing'): Change | undefined => {
      const all =
        this.#byName(source, types, from.side).get(`${project} ${lastPartOf(text)}`) ?? [];
      const matches = all.filter((other) => {
        if (other.type === 'google_compute_instance_template') return !named;
        const there = known(this.view(other, from.side).location);
        return !isGlobal && (!near || !there || there === near || there === regionOf(near));
      });
      return matches.length === 1 ? matches[0] : undefined;
    };
    return among('changes') ?? among('existing');
  }

  #byName(source: 'changes' | 'existing', types: readonly string[], side: Side): Index {
    return this.#index(`${source} ${side} ${types}`, () => {
      const all = source === 'changes' ? this.plan.changes : this.plan.existing();
      const wanted = all.filter((one) => types.includes(one.type) && textIn(one[side]?.name));
      return groupBy(wanted, (one) => `${known(this.view(one, side).project)} ${one[side]?.name}`);
    });
  }

  #backLinks({ from, attribute, to }: Link, side: Side): Index {
    return this.#index(`${side} ${from} ${attribute}`, () =>
      groupBy(
        this.plan.changes.filter((one) => from.includes(one.type) && one[side]),
        (one) => {
          const source = this.view(one, side);
          return known(() => this.#target(source, source.values.at(attribute), to)?.address) ?? '';
        },
      ),
    );
  }

  #index(key: string, build: () => Index): Index {
    const index = this.#indexes.get(key) ?? build();
    this.#indexes.set(key, index);
    return index;
  }
}

const ownLocationOf = ({ values }: Resource): string | undefined =>
  known(() => ownLocation(values));

function known<T>(read: () => T): T | undefined {
  const value = orDoubt(read);
  return value instanceof Doubt ? undefined : value;
}
