import { groupBy } from '../../../quota/group.js';
import { type Configuration, referencesIn, type Scope } from './configuration.js';
import { dig } from './json.js';
import type { Change } from './plan.js';

const KEY = String.raw`(?:\[(\d+|"(?:[^"\\]|\\.)*")\])?`;
const RESOURCE = new RegExp(String.raw`^(google_\w+\.[\w-]+)${KEY}`);
const OUTPUT = new RegExp(String.raw`^(module\.[\w-]+)${KEY}(?:\.([\w-]+))?`);
const OWN_KEY = ['each.key', 'count.index'];
/** Real code passes a link through a few variables and outputs at most. */
const MAX_STEPS = 200;

/** Finds the resource behind a value that is unknown because that resource is new. */
export class References {
  readonly #instances = new Map<string, Map<string | undefined, Change>>();

  constructor(
    changes: readonly Change[],
    private readonly configuration: Configuration,
  ) {
    const staying = changes.filter(({ after }) => after);
    for (const [name, group] of groupBy(staying, (one) => `${one.module} ${one.name}`)) {
      this.#instances.set(name, new Map(group.map((one) => [JSON.stringify(one.key), one])));
    }
  }

  /** Undefined unless the expression can only mean one resource of these types. */
  find(from: Change, expression: unknown, types: readonly string[]): Change | undefined {
    const found = new Set<Change | undefined>();
    let steps = 0;

    const follow = (
      code: unknown,
      scope: Scope,
      ownKey: string | undefined,
      each: unknown,
    ): void => {
      const references = mostSpecific(referencesIn(code));
      // `t[each.key]` shows as `t` and `each.key`. With anything else beside them, the key is open.
      const isByOwnKey = references.length === 2 && references.some((one) => OWN_KEY.includes(one));
      const key = isByOwnKey || code === each ? ownKey : undefined;

      for (const reference of references) {
        // What a local holds is not in the plan.
        if (++steps > MAX_STEPS || reference.startsWith('local.')) return void found.add(undefined);
        const [, variable] = /^var\.([\w-]+)/.exec(reference) ?? [];
        const [, name, index] = RESOURCE.exec(reference) ?? [];
        const [, module, moduleKey, output] = OUTPUT.exec(reference) ?? [];
        if (variable && scope.parent) {
          const argument = dig(scope.call, 'expressions', variable);
          const callKey = new RegExp(`${KEY}$`).exec(scope.address)?.[1];
          follow(argument, scope.parent, callKey, dig(scope.call, 'for_each_expression'));
        } else if (reference.startsWith('each.value') && references.length === 1 && code !== each) {
          follow(each, scope, ownKey, each);
        } else if (name && types.includes(name.slice(0, name.indexOf('.')))) {
          found.add(this.#instance(scope, name, index ?? key));
        } else if (module) {
          const chosen = moduleKey ?? key;
          const address = [scope.address, chosen ? `${module}[${chosen}]` : module];
          const inner = this.configuration.scope(address.filter(Boolean).join('.'));
          // `module.m[each.key].link` does not show which output is meant.
          for (const one of output ? [output] : Object.keys(dig(inner.code, 'outputs') ?? {})) {
            follow(dig(inner.code, 'outputs', one, 'expression'), inner, undefined, undefined);
          }
        }
      }
    };

    const each = dig(this.configuration.blockOf(from), 'for_each_expression');
    follow(expression, this.configuration.scope(from.module), JSON.stringify(from.key), each);
    return found.size === 1 ? [...found][0] : undefined;
  }

  #instance(scope: Scope, name: string, key: string | undefined): Change | undefined {
    const instances = this.#instances.get(`${scope.address} ${name}`);
    return instances?.size === 1 ? [...instances.values()][0] : instances?.get(key);
  }
}

/** Terraform lists `t["a"].id`, then `t["a"]`, then `t`. */
function mostSpecific(references: readonly string[]): string[] {
  const isStartOf = (longer: string | undefined, start: string): boolean =>
    longer !== undefined && (longer.startsWith(`${start}.`) || longer.startsWith(`${start}[`));
  return [...new Set(references.filter((one, index) => !isStartOf(references[index - 1], one)))];
}
