import type { Check, CheckedQuota } from '../../../features/check/check.js';
import { UNLIMITED } from '../../../quota/quota.js';
import { jsonArray } from '../../terminal/json.js';
import { increaseCommand } from '../increase-hint.js';

export function checkJson({ verdict, quotas, unjudged }: Check, isDemo: boolean): string {
  const list = (rows: readonly object[]): string =>
    jsonArray(rows).join('\n').replaceAll('\n', '\n  ');
  return `{\n  "verdict": "${verdict}",\n  "quotas": ${list(quotas.map((quota) => toRow(quota, isDemo)))},\n  "unjudged": ${list(unjudged)}\n}`;
}

function toRow(quota: CheckedQuota, isDemo: boolean): object {
  const { project, location, usage, limit, change, peak, maximum, verdict, reason, missing } =
    quota;
  return {
    project,
    location,
    quota_name: quota.name,
    dimension: quota.dimension ?? null,
    usage: usage ?? null,
    limit: limit === UNLIMITED ? null : (limit ?? null),
    change,
    peak,
    maximum,
    verdict,
    ...resourcesOf(quota),
    reason,
    ...(verdict === 'does-not-fit' && {
      missing,
      regions_with_room: quota.otherRegions ?? [],
      increase: increaseCommand(quota, isDemo),
    }),
  };
}

/** Where all its resources have sensitive values, a total is their own amount, so none is named. */
function resourcesOf({ resources }: CheckedQuota): object {
  return resources.every(({ amount }) => amount === undefined)
    ? { resources: [], sensitive_resources: resources.length }
    : { resources: resources.map(({ address }) => address) };
}
