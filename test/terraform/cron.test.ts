import { expect, it } from 'vitest';
import { describeWith } from '../support/tools.js';
import { callModule } from './support/terraform.js';

const INTERVALS = {
  '* * * * *': 1,
  '*/5 * * * *': 5,
  '*/45 * * * *': 45,
  '5/20 * * * *': 20,
  '0,10 * * * *': 50,
  ' 0  *  * * * ': 60,
  '0 */5 * * *': 5 * 60,
  '0 9-17 * * *': 16 * 60,
  '0,30 8-20/4 * * *': 11 * 60 + 30,
  '07 18,06 * * *': 12 * 60,
  '30 2 * * *': 24 * 60,
  '0 * 1-31 JAN-dec sun-SAT': 60,
  '0 * * * 1-7': 60,
  '0 * * * MON-FRI': 60,
};

const WEEKDAYS = {
  '0 * 1-31 JAN-dec 1-7': [0, 1, 2, 3, 4, 5, 6],
  '0 * * * MON-FRI': [1, 2, 3, 4, 5],
  '0 * * * 5-7,wed': [0, 3, 5, 6],
  '0 0 */2 * *': null,
  '0 0 1-30 * *': null,
  '0 0 * 1-11 *': null,
};

const REFUSED = {
  hourly: 'it needs five fields',
  'every 5 minutes': 'it needs five fields',
  '0 0 * * * *': 'it needs five fields',
  '60 * * * *': 'check its minute',
  '*/0 * * * *': 'check its minute',
  '0, * * * *': 'check its minute',
  '0 17-9 * * *': 'check its hour',
  '0 0 0 * *': 'check its day of the month',
  '0 0 * * MONDAY': 'check its day of the week',
};

const call = (expressions: string[]) =>
  callModule('cron', Object.fromEntries(expressions.map((text) => [text, { expression: text }])));

describeWith(['terraform'], 'a cron expression', () => {
  it('gives the longest wait between runs, as if it ran every day', async () => {
    const { outputs, errors } = await call(Object.keys(INTERVALS));

    expect(errors).toEqual([]);
    for (const [expression, minutes] of Object.entries(INTERVALS)) {
      expect(outputs[expression].timing.interval, expression).toBe(minutes);
    }
  });

  it('gives its weekdays, or none if it skips dates or months', async () => {
    const { outputs } = await call(Object.keys(WEEKDAYS));

    for (const [expression, weekdays] of Object.entries(WEEKDAYS)) {
      expect(outputs[expression].timing.weekdays, expression).toEqual(weekdays);
    }
  });

  it('is refused with the field at fault', async () => {
    const { errors } = await call(Object.keys(REFUSED));

    for (const [expression, cause] of Object.entries(REFUSED)) {
      expect(errors.find((error) => error.startsWith(`${expression}:`))).toContain(cause);
    }
  });
});
