import type { Config } from '../../../config/schema.js';
import type { Report } from '../../../features/report/report.js';
import { isUnjudged } from '../../../quota/quota.js';
import { count } from '../../../run/wording.js';
import { EXIT, type ExitStatus } from '../../exit.js';
import { printable } from '../../terminal/text.js';

export interface Verdict {
  readonly status: ExitStatus;
  /** For standard error. */
  readonly remarks: string[];
}

/** A gate passes only if it saw everything that it was asked to see, and that was something. */
export function verdictOn(
  report: Report,
  { failAbove: threshold, strict }: { failAbove?: number; strict?: boolean },
  { regions, services }: Config,
): Verdict {
  const { isComplete, above, judged, quotas } = report;
  const remarks = isComplete ? [] : [describeIncomplete(report)];
  const unknown = quotas.filter(isUnjudged).length;
  const failsStrictly = strict === true && (unknown > 0 || report.lacksLimits);
  const status = isComplete && !failsStrictly ? EXIT.done : EXIT.incomplete;
  if (unknown > 0 && (strict || threshold !== undefined)) {
    remarks.push(`Not judged, as no limit is known: ${count(unknown, 'quota')}.`);
  }
  if (threshold === undefined) return { status, remarks };

  const percent = `${Number((threshold * 100).toPrecision(12))}%`;
  const [fullest] = above;
  if (fullest) {
    const { name, dimension, project, location, usage, limit } = fullest;
    const label = [name, dimension, 'in', project, location].filter(Boolean).join(' ');
    remarks.push(
      printable(
        `Failed: ${count(above.length, 'quota is', 'quotas are')} above ${percent}. ` +
          `The fullest is ${label}, at ${usage}/${limit}.`,
      ),
    );
    return { status: EXIT.quotaInTheWay, remarks };
  }
  if (!isComplete)
    return { status, remarks: [...remarks, 'Failed: what was not read may be full.'] };
  if (failsStrictly)
    return {
      status,
      remarks: [...remarks, 'Failed: with --strict, every quota in use needs a limit.'],
    };
  if (judged === 0) {
    remarks.push('Failed: there was no quota to judge. Check the projects, regions and filters.');
    return { status: EXIT.incomplete, remarks };
  }
  const scope = `regions: ${regions.join(', ')}; services: ${services.join(', ') || 'none'}`;
  remarks.push(
    `Passed: none of ${count(judged, 'quota')} is above ${percent} ` +
      `(${count(report.projects, 'project')}; ${scope}).`,
  );
  return { status, remarks };
}

function describeIncomplete({ unreadProjects, projects, hasBadSetting }: Report): string {
  if (unreadProjects > 0) {
    return `Incomplete: ${unreadProjects} of ${count(projects, 'project')} could not be read in full.`;
  }
  return hasBadSetting
    ? 'Incomplete: a setting selects nothing.'
    : 'Incomplete: not everything that was asked for could be read.';
}
