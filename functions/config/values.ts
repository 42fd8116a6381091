import * as z from 'zod';
import { regionOf } from '../quota/location.js';
import { quote } from './error.js';

// The kinds of value that payload keys take. Each accepts the loose forms that people type, and
// explains a refusal in words that can follow the key's name.

function expected(what: string): { error: (issue: { input?: unknown }) => string } {
  return { error: ({ input }) => `${quote(input)} is not ${what}` };
}

function text(pattern: RegExp, what: string): z.ZodString {
  return z.string(expected(what)).regex(pattern, expected(what));
}

function tidied<T extends z.ZodType>(
  tidy: (text: string) => unknown,
  schema: T,
): z.ZodType<z.output<T>> {
  return z.preprocess((value) => (typeof value === 'string' ? tidy(value.trim()) : value), schema);
}

const asTyped = (value: string): string => value;
const lowerCase = (value: string): string => value.toLowerCase();
const withoutProjectsPrefix = (value: string): string =>
  value.toLowerCase().replace(/^projects\//, '');

export function listOf(item: z.ZodType<string>): z.ZodType<string[]> {
  const split = (value: unknown): unknown[] =>
    (Array.isArray(value) ? value : [value])
      .flatMap((entry: unknown) => (typeof entry === 'string' ? entry.split(',') : [entry]))
      .filter((entry) => !isUnset(entry));
  return z.preprocess(
    split,
    z.array(item).overwrite((entries) => [...new Set(entries)]),
  );
}

export function isUnset(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === 'string' && !value.trim());
}

export const flag = tidied(
  (value) => (/^(true|false)$/i.test(value) ? value.toLowerCase() === 'true' : value),
  z.boolean(expected('true or false')),
);

const A_FRACTION = expected('a number from 0 to 1 (write 0.8 for 80%)');
export const fraction = tidied(
  (value) => (/^(\d+(\.\d*)?|\.\d+)$/.test(value) ? Number(value) : value),
  z.number(A_FRACTION).min(0, A_FRACTION).max(1, A_FRACTION),
);

export const projectId = tidied(
  (value) => {
    const id = withoutProjectsPrefix(value);
    // A display name is quoted back as it was typed.
    return /\s/.test(id) ? value : id;
  },
  text(
    /^([a-z0-9][a-z0-9.-]{0,100}:[a-z][a-z0-9-]{0,28}|[a-z][a-z0-9-]{4,28})[a-z0-9]$/,
    'a project id (6 to 30 letters, digits or hyphens, starting with a letter; not the name or number)',
  ),
);

export const projectGlob = tidied(
  withoutProjectsPrefix,
  text(/^[a-z0-9.:*?-]{1,140}$/, 'a project id or a glob with * and ?, such as "sandbox-*"'),
);

export const root = tidied(
  lowerCase,
  text(/^(organizations|folders)\/\d{1,25}$/, 'of the form organizations/NUMBER or folders/NUMBER'),
);

export const region = tidied(
  lowerCase,
  text(
    /^[a-z0-9*?-]{1,63}$/,
    '"global", "all", a region, or a glob with * and ?, such as "europe-*"',
  ).refine((value) => regionOf(value) === value, {
    error: ({ input }) => `${quote(input)} is a zone; use its region, "${regionOf(String(input))}"`,
  }),
);

export const quotaPrefix = tidied(
  lowerCase,
  text(/^[a-z0-9_]{1,150}$/, 'the start of a quota name, such as "nvidia" (no * is needed)'),
);

export const service = tidied(
  lowerCase,
  text(
    /^(all|[a-z][a-z0-9.-]{0,100}\.googleapis\.com)$/,
    '"all" or a service such as "compute.googleapis.com"',
  ),
);

export const metricPrefix = tidied(
  asTyped,
  text(
    /^(?=.{1,100}$)(?!custom\.googleapis\.com)[A-Za-z][\w.-]*(\/[\w.-]+)*$/,
    'a name such as "quota", the part after custom.googleapis.com/ (letters, digits and _ . - /)',
  ),
);

export const scheduleName = tidied(
  asTyped,
  text(/^[A-Za-z0-9][\w.-]{0,62}$/, 'a name of up to 63 letters, digits and _ . -'),
);

// Labels allow lower-case letters of any script.
const LABEL_CHARACTER = '[a-z0-9_\\u00a1-\\ufffc-]';
const A_LABEL_KEY = 'a label key (up to 63 letters, digits, _ or -, starting with a letter)';

export const labelKey = tidied(
  lowerCase,
  text(new RegExp(`^(?![0-9_-])${LABEL_CHARACTER}{1,63}$`), A_LABEL_KEY),
);

const labelValue = tidied(
  lowerCase,
  text(
    new RegExp(`^${LABEL_CHARACTER}{0,63}$`),
    'a label value (a string of up to 63 letters, digits, _ or -)',
  ),
);

export const labels: z.ZodType<Record<string, string>> = z.preprocess(
  // A record skips `__proto__` without a word, which would widen the filter.
  (value, context) => {
    if (value instanceof Object && Object.hasOwn(value, '__proto__')) {
      context.addIssue(`"__proto__" is not ${A_LABEL_KEY}`);
    }
    return value;
  },
  z.record(labelKey, labelValue, {
    error: ({ code, input }) =>
      `${quote(input)} is not ${code === 'invalid_key' ? A_LABEL_KEY : 'an object such as {"env": "prod"}'}`,
  }),
);
