import { OPERATIONS } from '../../../google/operations.js';
import { COMPUTE_SERVICE, type QuotaKey } from '../../../quota/identity.js';
import { KNOWN_QUOTAS, KNOWN_SERVICES } from '../../../quota/known-names.js';
import { toLimit } from '../../../quota/quota.js';
import { partsOf } from '../../../quota/selector.js';
import type { Source } from '../../source.js';
import { Catalog, GET_INFO, LIST_INFOS, Shapes } from '../cloud-quotas/catalog.js';
import { limitFor, PLACES, type Shape } from '../cloud-quotas/parse.js';
import { orWarn } from '../cloud-quotas/source.js';
import { LIST_SERIES, SeriesReader, wantsService } from '../monitoring/series-reader.js';
import { SPARSE_MS } from '../monitoring/source.js';
import { Unseen } from './unseen.js';

const FAMILIES = KNOWN_QUOTAS.filter((name) => name.endsWith('_family'));
const CONSUMER_PREFIX = 'compute_';

/** A quota that was granted and never used has a limit, but no usage series to find it by. */
export const neverUsedQuotas: Source = {
  name: 'limits of quotas that were never used',
  operations: [LIST_SERIES, LIST_INFOS, GET_INFO],
  isOnlyForCommands: true,
  followsOthers: true,
  open(context) {
    const { neverUsed: selectors = [], services } = context.query;
    if (selectors.length === 0 || services.length === 0) return undefined;
    const catalog = new Catalog(context.google);
    const wanted = servicesOf(selectors).filter((one) => wantsService(context.query, one));

    return async (project, reading, found) => {
      // A usage that could not be read would pass for 0.
      const lacksUsages = found.errors.some(
        ({ operation }) => !operation || OPERATIONS[operation].quota === 'metricReads',
      );
      if (lacksUsages) return;
      const unseen = new Unseen(context.query, found, reading);
      if (unseen.isEmpty()) return;
      if (wanted.includes(COMPUTE_SERVICE)) {
        const reader = new SeriesReader(context, project, reading);
        await reading.attempt(() => fromMonitoring(reader, unseen, selectors));
      }
      for (const service of wanted) {
        if (unseen.isEmpty()) return;
        await orWarn(reading, () => fromCloudQuotas(catalog, unseen, project, service));
      }
    };
  },
};

/** The name of any quota but Compute's starts with its service. */
function servicesOf(selectors: readonly string[]): string[] {
  const serviceOf = (selector: string): string =>
    KNOWN_SERVICES.find((one) => selector.startsWith(one.replace('.googleapis.com', '_'))) ??
    COMPUTE_SERVICE;
  return [...new Set(selectors.map(serviceOf))];
}

async function fromMonitoring(
  reader: SeriesReader,
  unseen: Unseen,
  selectors: readonly string[],
): Promise<void> {
  const [service, kind, from] = [COMPUTE_SERVICE, 'allocation', reader.to - SPARSE_MS] as const;
  const families = FAMILIES.filter((name) => unseen.wantsName(name)).map((name) =>
    reader.newest({
      type: `${service}/quota/${name}/limit`,
      facts: { form: 'family', kind, service, metric: `${service}/${name}` },
      from,
    }),
  );
  // A limit series does not say whether it is a rate's, so only storage is taken from there.
  const metrics = selectors
    .map((selector) => partsOf(selector)[0])
    .filter((name) => /^compute_\w+_storage$/.test(name))
    .map((name) => `${service}/${name.slice(CONSUMER_PREFIX.length)}`);
  const consumers = metrics.map((metric) =>
    reader.newest({
      type: 'serviceruntime.googleapis.com/quota/limit',
      facts: { form: 'consumer', kind },
      where: { 'metric.labels.quota_metric': [metric] },
      from,
    }),
  );
  const limits = (await Promise.all([...families, ...consumers])).flat();
  unseen.add(limits.map((limit) => ({ ...limit, value: toLimit(limit.value) })));
}

async function fromCloudQuotas(
  catalog: Catalog,
  unseen: Unseen,
  project: string,
  service: string,
): Promise<void> {
  const ownDimensions = ({ dimensions }: Shape): string[] =>
    dimensions.filter((name) => !PLACES.includes(name));
  const identityOf = (shape: Shape): Omit<QuotaKey, 'location' | 'dimensions'> => {
    const form = ownDimensions(shape).length > 0 ? 'family' : 'consumer';
    return { project, service, form, metric: shape.metric, kind: 'allocation' };
  };
  const wantedOf = ({ all }: Shapes): Shape[] =>
    all
      .filter(({ kind, isPerUser }) => kind === 'allocation' && !isPerUser)
      .filter((shape) => !shape.dimensions.includes('zone') && ownDimensions(shape).length <= 1)
      .filter((shape) => unseen.wantsLimit(identityOf(shape), shape.quotaId));

  const known = catalog.isListed(service) ? await catalog.shapesOf(service) : undefined;
  const ids = known ? wantedOf(known).map(({ quotaId }) => quotaId) : [];
  // This project may have a limit that the one which was listed has not.
  const infos = await (known && ids.length > 0
    ? catalog.fetch(project, service, ids, known)
    : catalog.list(project, service));

  const limits = wantedOf(new Shapes(service, infos)).flatMap((shape) => {
    const { quotaId } = shape;
    const info = infos.find((one) => one.quotaId === quotaId);
    if (!info) return [];
    const [dimension] = ownDimensions(shape);
    const listed = dimension ? info.values.flatMap((one) => one.dimensions[dimension] ?? []) : [];
    return unseen
      .keysOf(identityOf(shape), shape.dimensions.includes('region'), dimension, listed)
      .flatMap((key) => {
        const value = limitFor(info, { key });
        return value === undefined ? [] : [{ key, quotaId, value }];
      });
  });
  unseen.add(limits);
}
