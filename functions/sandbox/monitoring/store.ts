import type { MetricDescriptor } from '../api-shapes.js';
import type { Settings } from '../options.js';
import {
  type Point,
  resourceKey,
  type SentSeries,
  type Series,
  type StoredSeries,
} from './series.js';

const ACTIVE_MS = 24 * 3_600_000;

/** What was written to Monitoring. It holds data; `rules.ts` decides what gets in. */
export class MetricStore {
  /** The time that the ages of built-in points count back from. */
  readonly createdAt: number;
  pointCount = 0;
  readonly #descriptors = new Map<string, Map<string, MetricDescriptor>>();
  readonly #series = new Map<string, Series>();
  readonly #byType = new Map<string, Set<Series>>();
  /** For each group that the active-series cap counts: series key to time of writing. */
  readonly #lastWrites = new Map<string, Map<string, number>>();

  constructor(private readonly settings: Settings) {
    this.createdAt = settings.now();
  }

  descriptorsOf(project: string): ReadonlyMap<string, MetricDescriptor> {
    return this.#descriptors.get(project) ?? new Map();
  }

  /** Creates the descriptor, or adds new labels to it, as a write does. */
  describe(
    project: string,
    { type, metricKind, valueType, labels }: Omit<SentSeries, 'project' | 'resource' | 'points'>,
  ): void {
    const descriptors = this.#descriptors.get(project) ?? new Map<string, MetricDescriptor>();
    const descriptor = descriptors.get(type) ?? {
      type,
      metricKind,
      valueType,
      monitoredResourceTypes: ['global'],
    };
    descriptor.labels ??= [];
    for (const key in labels) {
      if (!descriptor.labels.some((label) => label.key === key)) descriptor.labels.push({ key });
    }
    this.#descriptors.set(project, descriptors.set(type, descriptor));
  }

  /** Deletes the type's series with it, and tells whether it existed. */
  deleteDescriptor(project: string, type: string): boolean {
    for (const [key, series] of this.#series) {
      if (series.project !== project || series.type !== type) continue;
      this.#series.delete(key);
      this.#lastWrites.get(capGroup(series))?.delete(key);
    }
    this.#byType.delete(typeKey({ project, type }));
    return this.#descriptors.get(project)?.delete(type) ?? false;
  }

  latestPoint(key: string): Point | undefined {
    return this.#series.get(key)?.points.at(-1);
  }

  /** How many other series were active in the last day, among those that share this one's cap. */
  otherActiveSeries(series: SentSeries, key: string): number {
    const writes = this.#lastWrites.get(capGroup(series));
    if (!writes) return 0;
    for (const [oldest, time] of writes) {
      if (time > this.settings.now() - ACTIVE_MS) break;
      writes.delete(oldest);
    }
    return writes.size - Number(writes.has(key));
  }

  append(series: SentSeries, key: string, point: Point): void {
    if (this.latestPoint(key)?.time === point.time) return;
    this.describe(series.project, series);
    this.pointCount++;
    if (!this.settings.keepPoints) return;

    const stored: Series = this.#series.get(key) ?? { ...series, points: [] };
    stored.points.push(point);
    this.#series.set(key, stored);
    this.#byType.set(
      typeKey(series),
      (this.#byType.get(typeKey(series)) ?? new Set<Series>()).add(stored),
    );

    const writes = this.#lastWrites.get(capGroup(series)) ?? new Map<string, number>();
    // Deleting first keeps the map in order of writing, which `otherActiveSeries` relies on.
    writes.delete(key);
    this.#lastWrites.set(capGroup(series), writes.set(key, this.settings.now()));
  }

  seriesOf(project: string, type: string): Iterable<Series> {
    return this.#byType.get(typeKey({ project, type })) ?? [];
  }

  snapshot(): StoredSeries[] {
    return [...this.#series.values()].map((series) => ({
      ...series,
      points: series.points.map(({ time, value }) => ({ time, value: Number(value) })),
    }));
  }
}

const typeKey = ({ project, type }: Pick<Series, 'project' | 'type'>): string =>
  `${project}\0${type}`;

/** The cap is for each monitored resource, but on `global` for each metric type. */
const capGroup = (series: SentSeries): string =>
  resourceKey(series) + (series.resource.type === 'global' ? series.type : '');
