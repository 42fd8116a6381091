import type { QuotaInfo } from '../../../google/apis.js';
import { toCallError } from '../../../google/error.js';
import { nameBesideComputeApi } from '../../../quota/compute-names.js';
import { groupBy } from '../../../quota/group.js';
import { COMPUTE_SERVICE, keyText, metricAt } from '../../../quota/identity.js';
import { ALL } from '../../../quota/location.js';
import type { Amount } from '../../../quota/quota.js';
import type { RefusedMinutes } from '../../../quota/refusals.js';
import { DAY_SECONDS, windowInId } from '../../../quota/window.js';
import type { Found } from '../../found.js';
import { needsLimit } from '../../needs-limit.js';
import type { QuotaQuery } from '../../query.js';
import type { Reading, Source } from '../../source.js';
import { Catalog, GET_INFO, LIST_INFOS, Shapes } from './catalog.js';
import { limitFor, type Shape } from './parse.js';

/** A usage, and the limits of it that Monitoring has. */
interface Gap {
  readonly usage: Amount;
  readonly limits: readonly Amount[];
}

interface ServiceGaps {
  readonly project: string;
  readonly service: string;
  readonly gaps: readonly Gap[];
  readonly refusals: readonly RefusedMinutes[];
}

/** The limits that Monitoring lacks, and the window of every rate limit. */
export const cloudQuotasLimits: Source = {
  name: 'limits from Cloud Quotas',
  operations: [LIST_INFOS, GET_INFO],
  grantedWith: 'services',
  followsOthers: true,
  timeShare: 0.75,
  open({ query, google }) {
    const [first] = query.services;
    if (!first) return undefined;
    const catalog = new Catalog(google);
    return async (project, reading, found) => {
      const gaps = groupBy(gapsIn(query, found), ({ usage }) => usage.key.service);
      const refusals = groupBy(found.refusals, ({ key }) => key.service);
      const services = new Set([...gaps.keys(), ...refusals.keys()]);
      const reads = [...services].map((service) =>
        orWarn(reading, () =>
          fill(catalog, reading, {
            project,
            service,
            gaps: gaps.get(service) ?? [],
            refusals: refusals.get(service) ?? [],
          }),
        ),
      );
      if (query.isTrial && reads.length === 0) {
        reads.push(
          orWarn(reading, () => catalog.list(project, first === ALL ? COMPUTE_SERVICE : first)),
        );
      }
      await Promise.all(reads);
    };
  },
};

/** The API may be off or forbidden for good, which leaves limits unknown but the project up. */
export async function orWarn(reading: Reading, read: () => Promise<unknown>): Promise<void> {
  await reading.attemptLimits(async () => {
    try {
      await read();
    } catch (thrown) {
      const error = toCallError(thrown);
      if (error.isRetryable || error.reason === 'unexpected') throw error;
      reading.warnings.push(error);
    }
  });
}

function gapsIn(query: QuotaQuery, { usages, limits, definitions, computeApi }: Found): Gap[] {
  const others = ({ key }: Amount): boolean => key.form !== 'compute-api';
  const limitsByKey = groupBy(limits.filter(others), ({ key }) => keyText(key));
  const families = new Set(
    usages.filter(({ key }) => key.form === 'family').map(({ key }) => metricAt(key)),
  );
  return usages
    .filter((usage) => needsLimit(query, usage))
    .map((usage) => ({ usage, limits: limitsByKey.get(keyText(usage.key)) ?? [] }))
    .filter(({ usage: { key }, limits: own }) => {
      const isRepeat =
        key.form === 'consumer' &&
        (families.has(metricAt(key)) || !nameBesideComputeApi(key, own, computeApi));
      return (
        !isRepeat && (key.kind === 'rate' || own.every((limit) => definitions.isPerUser(limit)))
      );
    });
}

async function fill(catalog: Catalog, reading: Reading, wanted: ServiceGaps): Promise<void> {
  const { project, service, gaps, refusals } = wanted;
  // Not awaited unless there is a listing, so that of projects that start together only one lists.
  let shapes = catalog.isListed(service) ? await catalog.shapesOf(service) : undefined;
  let infos: QuotaInfo[] = [];
  if (!shapes || !describesAll(shapes, wanted)) {
    infos = await catalog.list(project, service);
    shapes = new Shapes(service, infos);
  }

  const known = shapes;
  const missing = gaps.flatMap((gap) =>
    missingLimits(known, gap).map(({ quotaId }) => ({ ...gap, quotaId })),
  );
  const named = [
    ...refusals,
    ...gaps.flatMap(({ usage, limits }) => [usage, ...limits]),
    ...missing,
  ];
  for (const { quotaId } of named) {
    const shape = known.withId(quotaId);
    if (shape) reading.definitions.push(shape);
  }

  if (infos.length === 0 && missing.length > 0) {
    const quotaIds = [...new Set(missing.map(({ quotaId }) => quotaId))];
    infos = await catalog.fetch(project, service, quotaIds, known);
  }
  const byId = new Map(infos.map((info) => [info.quotaId, info]));
  for (const { usage, quotaId } of missing) {
    const info = byId.get(quotaId);
    const value = info && limitFor(info, usage);
    if (value !== undefined) reading.limits.push({ key: usage.key, quotaId, value });
  }
}

/** False if this project may have limits that the one which was listed has not. */
function describesAll(shapes: Shapes, { gaps }: ServiceGaps): boolean {
  const hasWindow = ({ quotaId = '' }: Amount): boolean =>
    Boolean(shapes.withId(quotaId) ?? windowInId(quotaId));
  return gaps.every(({ usage, limits }) => {
    if (usage.key.kind === 'rate' && usage.value === 0) return true;
    return limits.length > 0 ? limits.every(hasWindow) : shapes.limiting(usage).length > 0;
  });
}

/** Per-user limits have no use but to show that a rate has no other, so they are wanted only then. */
function missingLimits(shapes: Shapes, { usage, limits }: Gap): Shape[] {
  const all = shapes.limiting(usage);
  const shared = all.filter(({ isPerUser }) => !isPerUser);
  const isIdle = usage.key.kind === 'rate' && usage.value === 0;
  return (shared.length > 0 ? shared : all)
    .filter(({ quotaId }) => !limits.some((limit) => limit.quotaId === quotaId))
    .filter(({ windowSeconds }) => !isIdle || windowSeconds === DAY_SECONDS);
}
