import fc from 'fast-check';
import { expect, it } from 'vitest';
import { matchesGlob } from '../../functions/quota/glob.js';
import { carriesLabels, labelOf } from '../../functions/quota/labels.js';
import { selectsLocation } from '../../functions/quota/location.js';
import { isAppsScript } from '../../functions/quota/project.js';

it('matches globs as the equivalent regular expression does', () => {
  const textOf = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 7 });
  const agrees = fc.property(textOf('a', 'b', '*', '?'), textOf('a', 'b'), (glob, text) => {
    const expression = new RegExp(`^${glob.replaceAll('?', '.').replaceAll('*', '.*')}$`);
    expect(matchesGlob(glob, text)).toBe(expression.test(text));
  });
  fc.assert(agrees, { seed: 1, numRuns: 3000 });
});

it.each([
  [['global'], 'global', true],
  [['global'], 'us-east1', false],
  [['all'], 'global', true],
  [['*'], 'global', false],
  [['europe-*'], 'europe-west4', true],
  [['europe-west1'], 'europe-west10', false],
  [['europe-west1'], 'europe-west1-b', true],
])('regions %j and location %s: %s', (regions, location, selected) => {
  expect(selectsLocation(regions, location)).toBe(selected);
});

it("tells Apps Script's projects from others that start with sys-", () => {
  expect([`sys-${'1'.repeat(26)}`, 'sys-admin-prod', 'sys-123456'].map(isAppsScript)).toEqual([
    true,
    false,
    false,
  ]);
});

it("does not take an object's built-in property for a label", () => {
  expect(labelOf({}, 'constructor')).toBeUndefined();
  expect(carriesLabels({ env: 'prod' }, { env: 'prod', team: '' })).toBe(false);
});
