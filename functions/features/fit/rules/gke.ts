import { isLocation } from '../../../quota/location.js';
import { Doubt } from '../doubt.js';
import { ownLocation } from '../plan/places.js';
import type { Link, Resource } from '../plan/resource.js';
import type { Value } from '../plan/value.js';
import { part, type Uses } from '../uses.js';
import { type NodePool, nodePoolFootprint } from './nodes.js';
import type { Rule } from './rule.js';
import { notInPlan } from './vm.js';

const DEFAULT_POOL = 'default-pool';
/** The time to compare their updates grows with the square of their number. */
const MAX_POOLS = 200;
const IN_CLUSTER: Link = {
  from: ['google_container_node_pool'],
  attribute: 'cluster',
  to: ['google_container_cluster'],
};

const configOf = (pool: Value): Value => pool.computedBlocks('node_config').first();

export const nodePool: Rule = (resource, machineTypes) => {
  const nodes = separatePool(resource);
  const footprint = nodePoolFootprint(nodes, machineTypes);
  const { cluster } = nodes;
  if (cluster instanceof Doubt) return { ...footprint, place: placeInLink(resource) };
  const place = {
    project: cluster.values.at('project').isConfigured ? cluster.project : resource.project,
    location: () => ownLocation(resource.values) ?? cluster.location(),
  };
  return {
    ...footprint,
    place,
    waitsFor: cluster.change.before ? undefined : cluster.change.address,
  };
};

export const cluster: Rule = (resource, machineTypes) => {
  const { values, isNew } = resource;
  if (values.at('enable_autopilot').flag()) {
    return {
      uses: [new Doubt('Autopilot adds nodes as pods need them, so no plan has them.', '')],
    };
  }
  const removesDefault = isNew && values.at('remove_default_node_pool').flag();
  const pools = ownPools(resource).map(([name, nodes]) => ({
    isRemoved: removesDefault && name === DEFAULT_POOL,
    ...nodePoolFootprint(nodes, machineTypes),
  }));
  const kept = pools.filter(({ isRemoved }) => !isRemoved);
  const doubts = part(() => clusterDoubts(resource));
  const uses = [...doubts, ...kept.flatMap((pool) => pool.uses)];
  // GKE updates one pool at a time.
  const updates = kept.flatMap((pool) =>
    (pool.during ?? []).map((moment) => kept.flatMap((one) => (one === pool ? moment : one.uses))),
  );
  return {
    uses,
    atMaximum: kept.some((pool) => pool.atMaximum)
      ? [...doubts, ...kept.flatMap((pool) => pool.atMaximum ?? pool.uses)]
      : undefined,
    during: removesDefault ? [pools.flatMap((pool) => pool.uses)] : updates,
  };
};

function separatePool(resource: Resource): NodePool {
  const { values: pool, isNew, previous } = resource;
  const link = pool.at('cluster');
  const cluster = resource.follow(link, IN_CLUSTER.to) ?? notInPlan('cluster', link);
  return {
    pool,
    config: configOf(pool),
    cluster,
    isNew,
    previous: previous && separatePool(previous),
  };
}

/** A cluster's id holds its project and location, which the provider's defaults must not replace. */
function placeInLink(resource: Resource): Pick<Resource, 'project' | 'location'> {
  const { values } = resource;
  return {
    project: resource.project,
    location() {
      const own = ownLocation(values);
      if (own) return own;
      const [, named = ''] =
        /\/locations\/([^/]+)\//.exec(values.at('cluster').requiredText()) ?? [];
      return isLocation(named) ? named : resource.location();
    },
  };
}

/** The pools that the cluster's resource manages, by name. */
function ownPools(cluster: Resource): [name: string | undefined, nodes: NodePool][] {
  const { values, isNew, previous } = cluster;
  const blocks = values.computedBlocks('node_pool').list();
  if (isNew && blocks.length === 0) {
    return [[DEFAULT_POOL, { pool: values, config: configOf(values), cluster, isNew }]];
  }
  // The state lists every pool, also those that are resources of their own.
  const separate = new Set(
    (isNew ? [] : (previous ?? cluster).linkedFrom(IN_CLUSTER)).map(
      (one) => one.change.before?.name,
    ),
  );
  const earlier = new Map(previous && ownPools(previous));
  if (blocks.length > MAX_POOLS) throw new Doubt(`It has more than ${MAX_POOLS} node pools.`);
  return blocks.flatMap((pool): [string | undefined, NodePool][] => {
    const name = pool.computed('name').text();
    if (name !== undefined && separate.has(name)) return [];
    const isSetAtTop = name === DEFAULT_POOL && values.at('node_config').isConfigured;
    const config = configOf(isSetAtTop && !isNew ? values : pool);
    return [[name, { pool, config, cluster, isNew, previous: earlier.get(name) }]];
  });
}

function clusterDoubts({ values, isNew }: Resource): Uses {
  const doubts: Doubt[] = [];
  if (values.computedBlocks('cluster_autoscaling').first().computed('enabled').flag()) {
    doubts.push(new Doubt('Node auto-provisioning adds node pools that no plan has.', ''));
  }
  if (!isNew) {
    const reason = 'It gains zones, and the plan does not show which node pools follow.';
    const zones = values.at('node_locations').list().length;
    if (zones > 0) doubts.push(new Doubt(reason, '', zones));
  }
  return doubts;
}
