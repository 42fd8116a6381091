import { count, someOf } from '../../cli/terminal/text.js';
import type { Operation } from '../../google/operations.js';
import { Collector, type ProjectResult } from '../../inventory/collector.js';
import { selectsAnyRegion, selectsLocation } from '../../quota/location.js';
import { GLOBAL } from '../../quota/quota.js';
import type { Problem } from '../../run/failures.js';
import type { Run } from '../../run/run.js';
import { type Check, checkOf, type Finding } from './check.js';
import { isPartial, type Sample } from './sample.js';

export function discoveryChecks(run: Run, sample: Sample): Check[] {
  const { discovery_root: roots, owner_label } = run.config;
  const checks: Check[] = [];
  if (roots.length > 0) {
    const folders = `${sample.isCutShort ? 'a sample of ' : ''}${count(sample.foldersListed, 'folder')}`;
    const findings = findingsOf(run, 'discover');
    const note = sample.foldersListed > 0 ? `with ${folders} below` : undefined;
    checks.push(checkOf(`List the projects in ${someOf(roots)}`, findings, note));
  }
  const labelFindings = findingsOf(run, 'label');
  if (labelFindings.length > 0 || (owner_label && sample.targets.length > 0)) {
    checks.push(checkOf("Read the projects' labels", labelFindings));
  }
  return checks;
}

/** Reads the sample with the function's own collector, and sorts what failed by its source. */
export async function readingChecks(run: Run, sample: Sample): Promise<Check[]> {
  const { regions, services } = run.config;
  const results: ProjectResult[] = [];
  const collector = new Collector(run, (result) => void results.push(result));
  for (const target of sample.targets) collector.add(target);
  await collector.finish();
  collector.reportUnmatchedSettings();

  const empty = results.filter(({ status }) => status === 'empty').map(({ target }) => target.id);
  if (empty.length === results.length) {
    if (isPartial(sample)) {
      return [{ result: 'skipped', title: 'Read quotas', note: 'the sample has none to read' }];
    }
    const note =
      empty.length > 0
        ? `Compute or billing is off in all that were tried: ${someOf(empty.sort())}`
        : 'no project was found; check the roots, project_labels and exclude_projects';
    return [{ result: 'failed', title: 'Read quotas', note }];
  }

  const findings = results.flatMap(({ target, gaps }) => {
    // The monitoring project is read by default, and need not be below any root.
    const isDiscovered = !target.named && target.id !== run.config.monitoring_project;
    return gaps.map((gap): Finding => ({ ...gap, subject: target.id, isDiscovered }));
  });
  const tried =
    describeSample(sample) + (empty.length > 0 ? `, ${empty.length} with nothing to read` : '');
  const check = (title: string, ...operations: Operation[]): Check =>
    checkOf(
      title,
      findings.filter(({ operation }) => operations.includes(operation)),
      tried,
    );

  const unknownRegions = findingsOf(run, 'match');
  return [
    selectsLocation(regions, GLOBAL) && check('Read global quotas', 'compute.projects.get'),
    selectsAnyRegion(regions) && check('Read regional quotas', 'compute.regions.list'),
    services.length > 0 &&
      check(
        'Read built-in quota metrics',
        'monitoring.timeSeries.list',
        'monitoring.metricDescriptors.list',
      ),
    unknownRegions.length > 0 && checkOf('Find the regions', unknownRegions),
  ].filter((one) => one !== false);
}

function describeSample(sample: Sample): string {
  const { targets, projectsSeen, isCutShort } = sample;
  if (isPartial(sample)) {
    return `a sample of ${targets.length} of ${isCutShort ? 'at least ' : ''}${count(projectsSeen, 'project')}`;
  }
  return targets.length === 1 ? `${targets[0]?.id}` : count(targets.length, 'project');
}

function findingsOf({ problems }: Run, step: Problem['step']): Finding[] {
  return problems.failures
    .filter(({ first }) => first.step === step)
    .flatMap(({ first: { operation, fault }, subjects }) =>
      [...subjects].map((subject) => ({ subject, operation, fault })),
    );
}
