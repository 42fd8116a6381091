// Builds the points that runs of the function would store. Times are minutes from the first apply.

export const HOUR = 60;
export const DAY = 24 * HOUR;

export type Labels = Record<string, string>;

export interface Point {
  /** The metric's type after `custom.googleapis.com/`. */
  type: string;
  labels: Labels;
  minute: number;
  value: number;
  /** Points are back-dated to their trigger. This is when one can first be queried, if later. */
  storedAt?: number;
}

export const CPUS = { project: 'shop', location: 'europe-west1', quota_name: 'cpus' };

/** The times of a schedule's runs, from `first` up to and including `last`. */
export function every(interval: number, first: number, last: number) {
  const count = Math.floor((last - first) / interval) + 1;
  return Array.from({ length: count }, (_, run) => first + run * interval);
}

/** As in the function, a ratio of 0 is not written. */
export function utilization(
  minutes: number[],
  ratio: number | ((minute: number) => number),
  labels: Labels = CPUS,
): Point[] {
  return minutes
    .map((minute) => {
      const value = typeof ratio === 'number' ? ratio : ratio(minute);
      return { type: 'quota/utilization', labels, minute, value };
    })
    .filter((point) => point.value > 0);
}

export const refusals = (minutes: number[], value: number, labels: Labels = CPUS): Point[] =>
  minutes.map((minute) => ({ type: 'quota/exceeded', labels, minute, value }));

export const daysUntilFull = (minutes: number[], value: number, labels: Labels = CPUS): Point[] =>
  minutes.map((minute) => ({ type: 'quota/days_until_full', labels, minute, value }));

export function health(metric: string, minutes: number[], value: number, labels = {}): Point[] {
  return minutes.map((minute) => ({
    type: `quota/monitor/${metric}`,
    labels: { schedule: 'default', ...labels },
    minute,
    value,
  }));
}

export function projectsUp(projects: string[], minutes: number[], value = 1, labels = {}) {
  return projects.flatMap((project) =>
    health('project_up', minutes, value, { project, ...labels }),
  );
}

export const storedLate = (delay: number, points: Point[]) =>
  points.map((point) => ({ ...point, storedAt: point.minute + delay }));

/** What a sandbox holds of the gauges that alerts read, in minutes from `startedAt`. */
export const storedPoints = (sandbox, startedAt: number): Point[] =>
  sandbox
    .series()
    .filter(({ type }) => !/\/(usage|limit|ratio)$/.test(type))
    .flatMap(({ type, labels, points }) =>
      points.map(({ time, value }) => ({
        type: type.replace('custom.googleapis.com/', ''),
        labels,
        minute: Math.round((time - startedAt) / 60_000),
        value: Number(value),
      })),
    );
