import { checkPlan } from '../../../features/check/check.js';
import type { Plan } from '../../../features/check/plan/plan.js';
import type { Verdict } from '../../../features/check/verdict.js';
import { quotaQueryOf } from '../../../inventory/query.js';
import { withRun } from '../../../run/run.js';
import { EXIT, type ExitStatus } from '../../exit.js';
import type { ListFormat } from '../../output/listing.js';
import type { Session } from '../../session.js';
import { withProgress } from '../../terminal/progress.js';
import { checkCsv, checkJson } from './json.js';
import { checkMarkdown } from './markdown.js';
import { checkTable, headlineLines, unjudgedLines } from './table.js';

export interface CheckOptions {
  readonly format: ListFormat;
  readonly atMaximum?: boolean;
  readonly defaultProject?: string;
  readonly defaultRegion?: string;
  readonly defaultZone?: string;
}

const STATUS: Readonly<Record<Verdict, ExitStatus>> = {
  fits: EXIT.done,
  'cannot-tell': EXIT.incomplete,
  'does-not-fit': EXIT.quotaInTheWay,
};

export async function check(
  session: Session,
  options: CheckOptions,
  plan: Plan,
): Promise<ExitStatus> {
  const { config, sources, terminal, isDemo } = session;
  const { format, defaultProject: project, defaultRegion: region, defaultZone: zone } = options;
  const request = {
    plan,
    defaults: { project, region, zone },
    isAtMaximum: options.atMaximum ?? false,
    query: quotaQueryOf(config, sources),
  };
  const result = await withRun(session, (run) =>
    withProgress(terminal, (onProject) => checkPlan(run, { ...request, onProject })),
  );

  if (format === 'json') terminal.print(checkJson(result, isDemo));
  else if (format === 'markdown') terminal.print(checkMarkdown(result, isDemo));
  else if (format === 'table') terminal.print(checkTable(result, terminal.stdout, isDemo));
  else {
    terminal.print(checkCsv(result));
    terminal.note(
      [unjudgedLines, headlineLines].flatMap((lines) => lines(result, terminal.stderr)),
    );
  }
  return STATUS[result.verdict];
}
