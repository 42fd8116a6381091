import type { Check, CheckedQuota } from '../../../features/check/check.js';
import type { Verdict } from '../../../features/check/verdict.js';
import { groupBy } from '../../../quota/group.js';
import type { Screen, Style } from '../../terminal/screen.js';
import { printable, wrap } from '../../terminal/text.js';
import { increaseLines } from '../increase-hint.js';
import {
  CAVEAT,
  FITS,
  headline,
  NUMBERS,
  nameOf,
  notFitting,
  outgrown,
  resourcesOf,
  shortfall,
} from './wording.js';

const STYLES: Readonly<Record<Verdict, Style>> = {
  fits: 'green',
  'cannot-tell': 'yellow',
  'does-not-fit': 'red',
};
const INDENT = ' '.repeat(6);
const RESOURCES_SHOWN = { fits: 2, 'cannot-tell': 5, 'does-not-fit': 10 } as const;

/** The verdict comes last, where it stays on the screen. */
export function checkTable(check: Check, screen: Screen, isDemo: boolean): string[] {
  const { paint, width } = screen;
  const hint = outgrown(check);
  const sections = [
    quotaLines(check.quotas, screen),
    unjudgedLines(check, screen),
    ...notFitting(check).map((quota) => [
      ...wrap(printable(shortfall(quota)), width),
      ...increaseLines(quota, width, isDemo).map((line) => paint('bold', line)),
    ]),
    hint ? wrap(printable(hint), width) : [],
    [
      ...wrap(headline(check), width).map((line) =>
        paint(STYLES[check.verdict], paint('bold', line)),
      ),
      ...wrap(CAVEAT, width).map((line) => paint('dim', line)),
    ],
  ];
  return sections
    .filter((lines) => lines.length > 0)
    .flatMap((lines, index) => (index ? ['', ...lines] : lines));
}

function quotaLines(quotas: readonly CheckedQuota[], { paint, width }: Screen): string[] {
  if (quotas.length === 0) return [];
  const widths = NUMBERS.map(([title, cell]) =>
    quotas.reduce((most, quota) => Math.max(most, cell(quota).length), title.length),
  );
  const aligned = (cells: string[]): string =>
    cells.map((cell, column) => cell.padStart(widths[column] ?? 0)).join('  ');
  const header = `FITS  ${aligned(NUMBERS.map(([title]) => title.toUpperCase()))}  QUOTA`;

  return [
    paint('bold', header),
    ...quotas.flatMap((quota) => {
      const { verdict, project, location, reason } = quota;
      const numbers = aligned(NUMBERS.map(([, cell]) => cell(quota)));
      const name = printable(nameOf(quota));
      const start = `${paint(STYLES[verdict], FITS[verdict].padEnd(4))}  ${numbers}`;
      const hasRoom = INDENT.length + numbers.length + 2 + name.length <= width;
      const resources = resourcesOf(quota, RESOURCES_SHOWN[verdict]);
      return [
        ...(hasRoom ? [`${start}  ${name}`] : [start, INDENT + name]),
        ...indented(`${project} ${location}: ${resources}`, width).map((line) =>
          paint('dim', line),
        ),
        ...(reason ? indented(reason, width) : []),
      ];
    }),
  ];
}

/** Resources that share a reason are listed under it. */
function unjudgedLines({ unjudged }: Check, { paint, width }: Screen): string[] {
  return [...groupBy(unjudged, ({ reason }) => reason)].flatMap(([reason, all]) => [
    ...wrap(`Not judged: ${reason}`, width).map((line) => paint('yellow', line)),
    ...all.map(({ address }) => `  ${printable(address)}`),
  ]);
}

const indented = (text: string, width: number): string[] =>
  wrap(printable(text), width - INDENT.length).map((line) => INDENT + line);
