// Turns the payload's schema into the table that terraform/modules/payload reads.

import * as z from 'zod';
import { KEY_ALIASES, payloadSchema } from '../../../functions/config/schema.js';
import * as value from '../../../functions/config/values.js';

/** Lookarounds, backreferences and \u escapes. Terraform would refuse every value. */
const NOT_RE2 = /\(\?<?[=!]|\\[1-9ku]/;

function toRe2(key: string, pattern: RegExp) {
  if (NOT_RE2.test(pattern.source) || /[^u]/.test(pattern.flags)) {
    throw new Error(
      `${key}: Terraform cannot run ${pattern}; add a terraform pattern to its rules`,
    );
  }
  return pattern.source.replaceAll('\\/', '/');
}

function describeText(key: string, schema) {
  const rules = value.textRules.get(schema);
  if (!rules) throw new Error(`${key}: Terraform does not know this kind of value`);
  const { pattern, refuse } = rules.terraform ?? { pattern: rules.pattern };
  return {
    pattern: toRe2(key, pattern),
    refuse: refuse ? toRe2(key, refuse) : null,
    wanted: rules.wanted,
    keeps_case: rules.keepsCase ?? false,
    optional_prefix: rules.optionalPrefix ?? '',
  };
}

function describeKey(key: string, schema) {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault) {
    return describeKey(key, schema.unwrap());
  }
  if (schema === value.flag) return { kind: 'flag' };
  if (schema === value.fraction) return { kind: 'ratio' };
  if (schema === value.labels) {
    return {
      kind: 'labels',
      key_pattern: describeText(key, value.labelKey).pattern,
      value_pattern: describeText(key, value.labelValue).pattern,
    };
  }
  if (schema.out instanceof z.ZodArray) {
    return { kind: 'list', ...describeText(key, schema.out.element) };
  }
  return { kind: 'text', ...describeText(key, schema) };
}

/** The text of keys.json, with any keys that a test adds to the real ones. */
export function payloadKeysJson(extraKeys = {}) {
  const keys = Object.entries({ ...payloadSchema.shape, ...extraKeys });
  const table = {
    '//': 'Generated from functions/config/schema.ts by `npm test -- test/project -u`. Do not edit.',
    keys: Object.fromEntries(
      keys.map(([key, schema]) => [
        key,
        { ...describeKey(key, schema), default: schema.parse(undefined) ?? null },
      ]),
    ),
    aliases: KEY_ALIASES,
  };
  return `${JSON.stringify(table, null, 2)}\n`;
}
