import type { QuotaInfo } from '../../google/apis.js';
import {
  limitFor,
  PLACES,
  type Shape,
  shapeOf,
} from '../../inventory/sources/cloud-quotas/parse.js';
import { matchesGlob } from '../../quota/glob.js';
import { groupBy } from '../../quota/group.js';
import type { Labels } from '../../quota/labels.js';
import { regionOf } from '../../quota/location.js';
import { GLOBAL, type Quota, UNLIMITED } from '../../quota/quota.js';
import { isGlob, partsOf, selectorOf } from '../../quota/selector.js';
import { labelOf, namesOf, ownDimensions } from './names.js';

/** An entry of Cloud Quotas' list, which covers every location and dimension of a quota. */
export interface Entry {
  readonly project: string;
  readonly info: QuotaInfo;
  readonly shape: Shape;
  readonly names: readonly [string, ...string[]];
}

/** One number that a request can change. */
export interface Limit extends Entry {
  readonly name: string;
  readonly dimension: string | undefined;
  readonly location: string;
  /** Google's, with the region or zone. */
  readonly dimensions: Labels;
  /** False for a family or model that only the user names, which may be a typo. */
  readonly isListed: boolean;
}

/** A quota as the user names it. */
export interface Wanted {
  readonly project: string;
  readonly selector: string;
  readonly location?: string;
}

export function entryOf(project: string, service: string, info: QuotaInfo): Entry {
  const shape = shapeOf(service, info);
  return { project, info, shape, names: namesOf(shape) };
}

/** The limit in force. Undefined if Google gives none. */
export function limitInForce({
  project,
  info,
  shape,
  location,
  dimensions,
}: Limit): number | undefined {
  return limitFor(info, { key: { ...shape, project, location, dimensions, form: 'family' } });
}

/** Google's id and metric name a limit too. A per-user limit goes only by its id. */
export function entriesNamed(entries: readonly Entry[], name: string): Entry[] {
  const shared = entries.filter(({ shape }) => !shape.isPerUser);
  const tiers = [
    shared.filter(({ names }) => matchesGlob(name, names[0])),
    entries.filter(({ info }) => info.quotaId.toLowerCase() === name),
    shared.filter(({ names, info }) =>
      [...names, info.metric].some((one) => matchesGlob(name, one)),
    ),
  ];
  return tiers.find((tier) => tier.length > 0) ?? [];
}

/** The limits of these entries that have the selector's dimension and the location. */
export function limitsIn(entries: readonly Entry[], { selector, location }: Wanted): Limit[] {
  const [, glob] = partsOf(selector);
  const regional = new Set(entries.filter(isBy('region')).map(({ names }) => names[0]));
  return (
    entries
      // A zonal twin is nearly always unlimited, so it counts only if its zone is asked for.
      .filter((entry) => location || !isBy('zone')(entry) || !regional.has(entry.names[0]))
      .flatMap((entry) => {
        const places = location ? [location].filter(existsIn(entry)) : locationsOf(entry);
        return dimensionsIn(entry, glob).flatMap(({ own, isListed }) =>
          places.map((place) => limitAt(entry, place, own, isListed)),
        );
      })
  );
}

/** Of several limits on one usage, an unlimited one is never the one in the way. */
export function withoutUnlimitedTwins(limits: readonly Limit[]): Limit[] {
  const twins = groupBy(limits, (limit) => `${selectorOf(limit)} ${limit.location}`);
  return [...twins.values()].flatMap((group) => {
    const finite = group.length > 1 ? group.filter((one) => limitInForce(one) !== UNLIMITED) : [];
    return finite.length > 0 ? finite : group;
  });
}

/** The limits on a quota that the collector has found. */
export function limitsOfQuota(entries: readonly Entry[], quota: Quota): Limit[] {
  const byId = entries.filter(({ info }) => info.quotaId === quota.quotaId);
  const found = (byId.length > 0 ? byId : entriesNamed(entries, quota.name))
    .filter((entry) => entry.shape.kind === quota.kind && existsIn(entry)(quota.location))
    .filter(({ shape }) => byId.length > 0 || shape.windowSeconds === quota.windowSeconds)
    .flatMap((entry) => {
      const own = pick(quota.dimensions, ownDimensions(entry.info));
      return own ? limitAt(entry, quota.location, own, true) : [];
    });
  return withoutUnlimitedTwins(found);
}

export function locationsOf({ info }: Entry): string[] {
  if (!info.dimensions.some((key) => PLACES.includes(key))) return [GLOBAL];
  const named = info.values.flatMap(({ locations, dimensions: { zone, region } }) =>
    locations.length > 0 ? locations : (zone ?? region ?? []),
  );
  return [...new Set(named)].sort();
}

const isBy =
  (place: string) =>
  ({ info }: Entry): boolean =>
    info.dimensions.includes(place);

const existsIn =
  (entry: Entry) =>
  (location: string): boolean => {
    if (locationsOf(entry).includes(location)) return true;
    // A value that names no locations holds in all of them.
    const isOpen = entry.info.values.some(
      ({ locations, dimensions }) =>
        locations.length === 0 && !dimensions.region && !dimensions.zone,
    );
    const place = regionOf(location) === location ? 'region' : 'zone';
    return isOpen && location !== GLOBAL && isBy(place)(entry);
  };

function limitAt(entry: Entry, location: string, own: Labels, isListed: boolean): Limit {
  const place = {
    ...(isBy('region')(entry) && { region: regionOf(location) }),
    ...(isBy('zone')(entry) && { zone: location }),
  };
  const dimension = labelOf(entry.shape, own);
  const dimensions = { ...own, ...place };
  return { ...entry, name: entry.names[0], dimension, location, dimensions, isListed };
}

function pick(labels: Labels, keys: readonly string[]): Labels | undefined {
  const pairs = keys.map((key) => [key, labels[key] ?? ''] as const);
  return pairs.every(([, value]) => value) ? Object.fromEntries(pairs) : undefined;
}

/** Google lists only the families and models whose limit is not the default. Others can be spelt out. */
function dimensionsIn({ info, shape }: Entry, glob: string | undefined) {
  const keys = ownDimensions(info);
  const labelled = (own: Labels): string => labelOf(shape, own)?.toLowerCase() ?? '';
  const all: Labels[] =
    keys.length === 0
      ? [{}]
      : info.values.flatMap<Labels>((one) => pick(one.dimensions, keys) ?? []);
  const listed = [...new Map(all.map((own) => [labelled(own), own]))]
    .filter(([label]) => glob === undefined || matchesGlob(glob, label))
    .map(([, own]) => ({ own, isListed: true }));
  if (listed.length > 0 || !glob || isGlob(glob)) return listed;

  const values = glob.split('/');
  const spelt = keys.map((key, index) => {
    const value = values[index] ?? '';
    return [key, key.endsWith('_family') ? value.toUpperCase() : value];
  });
  const own = pick(Object.fromEntries(spelt), keys);
  return own && labelled(own) === glob ? [{ own, isListed: false }] : [];
}
