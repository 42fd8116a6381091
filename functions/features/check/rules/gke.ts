import { Doubt, orDoubt } from '../../../analysis/doubt.js';
import { part, type Uses } from '../../../analysis/uses.js';
import { checked, ownLocation } from '../plan/places.js';
import type { Link, Resource } from '../plan/resource.js';
import type { Value } from '../plan/value.js';
import { type NodePool, nodePoolFootprint } from './nodes.js';
import type { Rule } from './rule.js';
import { notInPlan } from './vm.js';

const DEFAULT_POOL = 'default-pool';
/** The time to compare their updates grows with the square of their number. */
const MAX_POOLS = 200;
const CLUSTER_ID = /(?:^|\/)projects\/([^/]+)\/(?:locations|zones)\/([^/]+)\/clusters\//;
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
    project: cluster.project,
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
  // A doubt that a cluster had before the apply is none, except about its maximum.
  const noTop = isNew ? [] : [new Doubt('The plan does not show how far GKE may grow it.', '')];
  if (values.at('enable_autopilot').flag()) {
    const uses = [new Doubt('Autopilot adds nodes as pods need them, so no plan has them.', '')];
    return { uses, atMaximum: [...uses, ...noTop] };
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
  const added = orDoubt(() => addsPools(values)) === true ? noTop : [];
  return {
    uses,
    atMaximum:
      added.length > 0 || kept.some((pool) => pool.atMaximum)
        ? [...doubts, ...added, ...kept.flatMap((pool) => pool.atMaximum ?? pool.uses)]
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

/** The provider takes the project and location from a cluster's id, whatever the pool has. */
function placeInLink(resource: Resource): Pick<Resource, 'project' | 'location'> {
  const link = resource.values.at('cluster');
  const inId = (): string[] => CLUSTER_ID.exec(link.requiredText())?.slice(1) ?? [];
  return {
    project() {
      const [project] = link.isUnknown ? [] : inId();
      return project ? checked('project', project) : resource.project();
    },
    location() {
      const own = link.isUnknown ? ownLocation(resource.values) : undefined;
      if (own) return own;
      const [, location] = inId();
      return location ? checked('zone', location) : resource.location();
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

function addsPools(cluster: Value): boolean {
  return cluster.computedBlocks('cluster_autoscaling').first().computed('enabled').flag() ?? false;
}

function clusterDoubts({ values, isNew }: Resource): Uses {
  const doubts: Doubt[] = [];
  if (addsPools(values)) {
    doubts.push(new Doubt('Node auto-provisioning adds node pools that no plan has.', ''));
  }
  if (!isNew) {
    const reason = 'It gains zones, and the plan does not show which node pools follow.';
    const zones = values.at('node_locations').list().length;
    if (zones > 0) doubts.push(new Doubt(reason, '', zones));
  }
  return doubts;
}
