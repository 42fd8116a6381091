import { Doubt } from '../../../analysis/doubt.js';
import { dig, isObject } from './json.js';

/** Far above any quota, and low enough that products of amounts stay exact. */
const MAX_AMOUNT = 1e9;

/** The same place in each of the trees that a plan has for a resource. */
interface Trees {
  readonly value: unknown;
  readonly unknown: unknown;
  readonly sensitive: unknown;
  /** Undefined where the plan does not show the code, as inside a `dynamic` block. */
  readonly expression: unknown;
}

export interface ValueContext {
  /** In a new resource, an attribute that the provider fills in is unknown even if it is not set. */
  readonly isNew: boolean;
  isNull(expression: unknown): boolean;
  onSensitive(): void;
}

const below = (marks: unknown, key: string | number): unknown => marks === true || dig(marks, key);

/** An attribute or block of a resource. Reading one that is unknown throws a `Doubt`. */
export class Value {
  constructor(
    private readonly trees: Trees,
    private readonly context: ValueContext,
    /** Made of the names that rules ask for, so it can be shown. */
    private readonly path = '',
  ) {}

  get isUnknown(): boolean {
    return this.trees.unknown === true;
  }

  /** Whether the resource has such an attribute, set or not. */
  get exists(): boolean {
    return this.trees.value !== undefined || this.isUnknown;
  }

  /** Most attributes mean the same by it as by null. */
  get isEmptyText(): boolean {
    return this.trees.value === '';
  }

  get expression(): unknown {
    return this.trees.expression;
  }

  /** Whether the code sets it, as far as the plan shows. */
  get isConfigured(): boolean {
    return this.expression !== undefined && !this.context.isNull(this.expression);
  }

  at(name: string): Value {
    return this.#child(name, dig(this.expression, name), this.path ? `${this.path}.${name}` : name);
  }

  /** An attribute that the provider fills in when the code leaves it out: then it is not set. */
  computed(name: string): Value {
    return this.expression === undefined ? this.at(name) : this.computedBlocks(name);
  }

  /**
   * The same for blocks. One that is written out is never unknown as a whole, so no code is needed.
   * Only for those that the provider fills in: any other is unknown because of a `dynamic` block.
   */
  computedBlocks(name: string): Value {
    const child = this.at(name);
    if (!child.isUnknown || this.isUnknown || !this.context.isNew || child.isConfigured)
      return child;
    return new Value({ ...child.trees, unknown: false }, this.context, child.path);
  }

  /** The only block of its kind. Without one, all its attributes are not set. */
  first(): Value {
    return this.#child(0, dig(this.expression, 0), this.path);
  }

  block(name: string): Value {
    return this.at(name).first();
  }

  list(): Value[] {
    const items = this.#read();
    if (items === undefined) return [];
    if (!Array.isArray(items)) throw this.#malformed('a list');
    // With `dynamic` blocks among them, the code cannot be matched to the items.
    const code = dig(this.expression, 'length') === items.length ? this.expression : undefined;
    return items.map((_, index) => this.#child(index, dig(code, index), this.path));
  }

  text(): string | undefined {
    const value = this.#read();
    if (value === undefined || typeof value === 'string') return value;
    throw this.#malformed('text');
  }

  requiredText(): string {
    return this.text() ?? this.#missing();
  }

  number(): number | undefined {
    const value = this.#read();
    if (value === undefined) return undefined;
    const amount = typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value;
    if (typeof amount === 'number' && amount >= 0 && amount <= MAX_AMOUNT) return amount;
    throw this.#malformed('a number from 0 to a billion');
  }

  requiredNumber(): number {
    return this.number() ?? this.#missing();
  }

  flag(): boolean | undefined {
    const value = this.#read();
    if (value === undefined || typeof value === 'boolean') return value;
    throw this.#malformed('true or false');
  }

  /** Whether it has changed, or may have, in anything but the `ignored` attributes. */
  differsFrom(other: Value, ignored: readonly string[] = []): boolean {
    const textOf = ({ trees: { value } }: Value): string | undefined =>
      JSON.stringify(
        isObject(value) ? Object.entries(value).filter(([key]) => !ignored.includes(key)) : value,
      );
    return this.isUnknown || textOf(this) !== textOf(other);
  }

  #child(key: string | number, expression: unknown, path: string): Value {
    const { value, unknown, sensitive } = this.trees;
    const marks = { unknown: below(unknown, key), sensitive: below(sensitive, key) };
    return new Value({ value: dig(value, key), expression, ...marks }, this.context, path);
  }

  #read(): unknown {
    if (this.isUnknown) throw new Doubt(`Its ${this.path} is not known until the apply.`);
    const { value, sensitive } = this.trees;
    if (sensitive === true) this.context.onSensitive();
    return value === null || value === '' ? undefined : value;
  }

  #missing(): never {
    throw new Doubt(`Its ${this.path} is not in the plan.`);
  }

  #malformed(wanted: string): Doubt {
    return new Doubt(`Its ${this.path} is not ${wanted}.`);
  }
}
