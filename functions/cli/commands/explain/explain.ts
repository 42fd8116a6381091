import { quote } from '../../../config/error.js';
import { explainQuota } from '../../../features/explain/explain.js';
import {
  firstError,
  type Match,
  namesInUse,
  type Search,
  search,
} from '../../../features/explain/search.js';
import { lacksDimension } from '../../../features/increase/find.js';
import type { Wanted } from '../../../features/increase/limits.js';
import { queryOf } from '../../../inventory/query.js';
import { KNOWN_QUOTAS } from '../../../quota/known-names.js';
import { ALL } from '../../../quota/location.js';
import { isGlob, partsOf, selectorOf } from '../../../quota/selector.js';
import { type Run, withRun } from '../../../run/run.js';
import { count } from '../../../run/wording.js';
import { EXIT, type ExitStatus } from '../../exit.js';
import type { Session } from '../../session.js';
import { jsonArray, jsonObject } from '../../terminal/json.js';
import { printable, wrap } from '../../terminal/text.js';
import { candidateLines, mismatchOf, placeLines } from '../increase/candidates.js';
import { causeOf, inPlace, unlistedWarning } from '../increase/wording.js';
import { matchJson, reportJson, unreadParts } from './json.js';
import { nextStep } from './next.js';
import { reportLines } from './text.js';

export interface ExplainOptions {
  readonly location?: string;
  readonly format: 'text' | 'json';
}

const isInUse = ({ quota, hasRefused }: Match): boolean => Boolean(hasRefused || quota?.usage);

export function explain(
  session: Session,
  { location, format }: ExplainOptions,
  named: Wanted,
): Promise<ExitStatus> {
  const { config, sources, terminal, isDemo } = session;
  const wanted = { ...named, location };
  // A file that is shared with the function must not hide the quota that was asked for.
  const regions = session.flags.regions ? config.regions : [ALL];
  const services = session.flags.services ? config.services : [ALL];
  const base = queryOf(
    { ...config, projects: [wanted.project], regions, services },
    sources,
  ).quotas;
  terminal.showStatus(`Reading ${wanted.project}...`);

  return withRun(session, async (run) => {
    const found = await search(run, base, wanted);
    const { matches } = found;
    // Reading harms nothing, so of several in use the fullest is shown.
    const [match = onlyOne(found, wanted), ...others] = matches.filter(isInUse);
    const names = namesIn(found, wanted);
    if (isGlob(wanted.selector) && names.length > (match ? 1 : 0))
      return list(session, found, wanted, format);
    if (matches.length === 0) return noMatch(session, run, found, wanted);
    if (!match) return ambiguous(session, found, wanted);

    const explanation = await explainQuota(run, found, match);
    const { advice, command } = nextStep(explanation);
    const next = { advice, command: command && isDemo ? [...command, '--demo'] : command };
    const report = { explanation, others, next, lookback: config.lookback };
    terminal.print(
      format === 'json' ? jsonObject(reportJson(report)) : reportLines(report, terminal.stdout),
    );
    // Where it had to choose, a fuller one may be among what was not read.
    const isChoiceSure = (location && matches.length === 1) || match.location === 'global';
    const isWhole = isChoiceSure || !noteGap(session, found, wanted, false);
    return isWhole && unreadParts(explanation).length === 0 ? EXIT.done : EXIT.incomplete;
  });
}

/** With the quotas for which Google lists no family or model, since all have the default limit. */
function namesIn({ matches, inCloudQuotas }: Search, { selector }: Wanted): string[] {
  const matched = new Set(matches.map(({ name }) => name));
  const open = (inCloudQuotas.value?.named ?? [])
    .filter((entry) => lacksDimension([entry], selector) && !matched.has(entry.names[0]))
    .map(({ names: [name] }) => name);
  return [...new Set([...matches.map(selectorOf), ...open])].sort();
}

function onlyOne({ matches, inCloudQuotas }: Search, { selector }: Wanted): Match | undefined {
  const isOpen = lacksDimension(inCloudQuotas.value?.named ?? [], selector);
  return matches.length === 1 && !isOpen ? matches[0] : undefined;
}

function list(
  session: Session,
  found: Search,
  wanted: Wanted,
  format: ExplainOptions['format'],
): ExitStatus {
  const { terminal } = session;
  const { matches } = found;
  const names = namesIn(found, wanted);
  terminal.print(format === 'json' ? jsonArray(matches.map(matchJson)) : names.map(printable));
  const summary = `${count(names.length, 'name')} in ${inPlace(wanted)}. Give one of them to have it explained.`;
  terminal.note(wrap(summary, terminal.stderr.width));
  return noteGap(session, found, wanted, true) ? EXIT.incomplete : EXIT.done;
}

function ambiguous(session: Session, found: Search, wanted: Wanted): ExitStatus {
  const { terminal } = session;
  terminal.wrappedError(
    `No use of ${quote(wanted.selector)} was found in ${inPlace(wanted)}. Name one quota in full, with its --location:`,
  );
  const { width } = terminal.stderr;
  const unlisted = found.matches.find(({ limit }) => limit && !limit.isListed)?.limit;
  terminal.note(placeLines(found.matches, selectorOf, width));
  if (unlisted) terminal.note(wrap(printable(unlistedWarning(unlisted)), width));
  return noteGap(session, found, wanted, false) ? EXIT.incomplete : EXIT.badInput;
}

async function noMatch(
  session: Session,
  run: Run,
  found: Search,
  wanted: Wanted,
): Promise<ExitStatus> {
  const { terminal } = session;
  const { inCloudQuotas, usages, query } = found;
  const error = firstError(usages);
  if (error && !inCloudQuotas.value?.entries.length)
    throw new Error(
      `Cannot read the quotas of ${wanted.project}: ${causeOf(error, wanted.project)}`,
    );

  const { width } = terminal.stderr;
  if (usages.quotas.length > 0 && !inCloudQuotas.value?.named.length) {
    terminal.wrappedError(
      `${quote(wanted.selector)} matches no quota in ${inPlace(wanted)}. These exist:`,
    );
    terminal.note(placeLines(usages.quotas, selectorOf, width));
  } else {
    const listed = inCloudQuotas.value ?? { entries: [], named: [], limits: [] };
    const others = listed.named.length > 0 ? [] : await namesInUse(run, query, wanted.project);
    const { message, candidates } = mismatchOf(listed, wanted, others);
    terminal.wrappedError(message);
    terminal.note(candidateLines(candidates, width));
  }
  const isRealName = KNOWN_QUOTAS.includes(partsOf(wanted.selector)[0]) || isGlob(wanted.selector);
  return noteGap(session, found, wanted, true) && (error || isRealName)
    ? EXIT.incomplete
    : EXIT.badInput;
}

/** Tells whether something was not read in which more quotas may be. */
function noteGap(
  { terminal }: Session,
  { usages, inCloudQuotas }: Search,
  { project }: Wanted,
  withUnused: boolean,
): boolean {
  const error = firstError(usages) ?? (withUnused ? inCloudQuotas.error : undefined);
  if (!error) return false;
  const text = `There may be more, as not everything could be read: ${causeOf(error, project)}`;
  terminal.note(wrap(printable(text), terminal.stderr.width));
  return true;
}
