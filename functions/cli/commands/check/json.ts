import type { CheckedPlan, CheckedQuota } from '../../../features/check/check.js';
import { commandText } from '../../output/command-line.js';
import { jsonArray } from '../../output/json.js';
import { csvLines, type RowFields, recordOf } from '../../output/listing.js';
import { adviceOn, increaseCommand } from '../../output/proposal.js';
import { amountJson, PLACE_FIELDS } from '../../output/quota.js';

/** Where all its resources have sensitive values, a total is their own amount, so none is named. */
const isSensitive = ({ resources }: CheckedQuota): boolean =>
  resources.every(({ amount }) => amount === undefined);

const FIELDS: RowFields<CheckedQuota> = {
  ...PLACE_FIELDS,
  usage: ({ usage }) => usage ?? null,
  limit: ({ limit }) => amountJson(limit),
  change: ({ change }) => change,
  peak: ({ peak }) => peak,
  maximum: ({ maximum }) => maximum,
  verdict: ({ verdict }) => verdict,
  resources: (quota) => (isSensitive(quota) ? [] : quota.resources.map(({ address }) => address)),
};

export const checkCsv = ({ quotas }: CheckedPlan): string[] => csvLines(FIELDS, quotas);

export function checkJson({ verdict, quotas, unjudged }: CheckedPlan, isDemo?: boolean): string {
  const list = (rows: readonly object[]): string =>
    jsonArray(rows).join('\n').replaceAll('\n', '\n  ');
  return `{\n  "verdict": "${verdict}",\n  "quotas": ${list(quotas.map((quota) => toRow(quota, isDemo)))},\n  "unjudged": ${list(unjudged)}\n}`;
}

function toRow(quota: CheckedQuota, isDemo?: boolean): object {
  const { resources, reason, missing, otherRegions = [], proposal } = quota;
  const row = {
    ...recordOf(FIELDS, quota),
    ...(isSensitive(quota) && { sensitive_resources: resources.length }),
    reason,
  };
  if (!proposal) return row;
  const { text, commands } = adviceOn(proposal);
  // A program may run this field, so where enough was asked for, it asks for the same: that files nothing.
  const increases =
    proposal.action === 'wait' ? [increaseCommand(proposal, proposal.floor.value)] : commands;
  return {
    ...row,
    missing,
    regions_with_room: otherRegions,
    increase: commandText(increases, isDemo),
    ...(proposal.action !== 'ask' && { advice: text.replace(/:$/, '.') }),
  };
}
