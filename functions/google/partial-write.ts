import { MAX_SERIES_PER_WRITE } from '../quota/monitoring-limits.js';
import type { Refusal, RefusedGroup, Verdict } from './apis.js';
import { classify, isMonitoringLimit, shortened } from './classify.js';
import { Fault } from './error.js';
import type { WriteError } from './write-error.js';

// Monitoring says which series failed only in the text of its error, and has reworded that text
// over the years. Whatever cannot be read here stays unnamed, and the writer finds out by asking.

const PREAMBLE = /^.*?could not be written:\s*/s;
const INDEXES = /timeSeries\[([\d\s,-]+)\]/g;
const UP_TO_DATE = /written in order|older (end|start) time|more frequently than/i;
const BAD_SERIES = /invalid value|value type|metric kind|duplicate timeseries|unrecognized/i;
const PASSING =
  /internal error|please retry|try again|unavailable|deadline|concurrent|aborted|already exists/i;

/** Undefined when the error is about the caller or the service, and not about any series. */
export function toRefusal(error: WriteError): Refusal | undefined {
  const { message, fault, summary } = error;
  const texts = splitGroups(message);
  const groups = texts.flatMap((text, position): RefusedGroup[] => {
    const indexes = indexesIn(text);
    const [known] = verdictsByWording(text, fault);
    // The end of a long message is cut off, and the last group's reason with it.
    const mayBeCut = position === texts.length - 1 && position > 0;
    if (indexes.length === 0 || (mayBeCut && !known)) return [];
    return [{ indexes, verdict: known ?? verdictByStatus(text, error) }];
  });
  if (!summary && groups.length === 0 && fault.reason !== 'rejected') return undefined;
  const overall = verdictsByWording(message, fault)[0] ?? verdictByStatus(message, error);
  return { storedCount: summary?.storedCount, groups, overall, mayBeMixed: mayBeMixed(error) };
}

function mayBeMixed({ message, fault, summary }: WriteError): boolean {
  const reasons = verdictsByWording(message, fault).length;
  const hidesReasons = reasons > 0 && /(\.\.\.|…)\s*$/.test(withoutQuoted(message));
  return reasons > 1 || hidesReasons || new Set(summary?.statuses).size > 1;
}

/** One for each kind of reason that the text gives; the first counts. */
function verdictsByWording(text: string, { retryAfterMs }: Fault): Verdict[] {
  const reason = withoutQuoted(text);
  const message = shortened(text.trim());
  const verdicts: Verdict[] = [];
  if (UP_TO_DATE.test(reason)) verdicts.push('up-to-date');
  if (isMonitoringLimit(reason)) verdicts.push(new Fault('monitoring-limit', message));
  if (BAD_SERIES.test(reason)) verdicts.push(new Fault('rejected', message));
  if (PASSING.test(reason)) verdicts.push(new Fault('unavailable', message, { retryAfterMs }));
  return verdicts;
}

/** The summary does not say which status is whose: if any can pass, this one might. */
function verdictByStatus(text: string, { fault, summary }: WriteError): Fault {
  const { retryAfterMs } = fault;
  const faults = (summary?.statuses ?? []).map((status) =>
    classify({ status, message: text.trim(), reasons: [], retryAfterMs }),
  );
  return faults.find(({ isPassing }) => isPassing) ?? faults[0] ?? fault;
}

/** Groups are joined by `;`, which can also stand inside a reason or a label's value. */
function splitGroups(message: string): string[] {
  const body = message.replace(PREAMBLE, '');
  const indexesComeFirst = body.startsWith('timeSeries[');
  const groups: string[] = [];
  let awaitsIndexes = false;
  for (const piece of body.match(/(?:"[^"]*"|[^;])+/g) ?? []) {
    const hasIndexes = withoutQuoted(piece).includes('timeSeries[');
    const continues = awaitsIndexes || (indexesComeFirst && !hasIndexes);
    groups.push(continues ? `${groups.pop()};${piece}` : piece);
    awaitsIndexes = !indexesComeFirst && !hasIndexes;
  }
  return groups;
}

/** Label values are users' text, and must not be taken for Monitoring's own words. */
function withoutQuoted(text: string): string {
  return text.replace(/"[^"]*("|$)/g, '""');
}

function indexesIn(text: string): number[] {
  const indexes: number[] = [];
  for (const [, list = ''] of withoutQuoted(text).matchAll(INDEXES)) {
    for (const [, from, to = from] of list.matchAll(/(\d+)(?:\s*-\s*(\d+))?/g)) {
      const last = Math.min(Number(to), MAX_SERIES_PER_WRITE - 1);
      for (let index = Number(from); index <= last; index++) indexes.push(index);
    }
  }
  return indexes;
}
