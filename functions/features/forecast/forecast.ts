import { type Filling, type Forecast, forecastOf } from '../../analysis/forecast/forecast.js';
import { collect } from '../../inventory/collector.js';
import { filtersByLabel, type Query } from '../../inventory/query.js';
import type { Quota } from '../../quota/quota.js';
import type { Run } from '../../run/run.js';

export interface FillingQuota {
  readonly quota: Quota & { readonly owner?: string };
  readonly forecast: Filling;
}

/** How many quotas are in a state, and the first few of them by name. */
export interface StateCount {
  count: number;
  examples: string[];
}

export interface EstateForecast {
  /** Soonest first. */
  readonly filling: readonly FillingQuota[];
  readonly others: ReadonlyMap<Forecast['state'], StateCount>;
  readonly projects: number;
  readonly isComplete: boolean;
}

const EXAMPLES = 2;

/** Forecasts every allocation that the query names, however empty it is today. */
export async function forecastEstate(
  run: Run,
  query: Query,
  onProject?: () => void,
): Promise<EstateForecast> {
  const filling: FillingQuota[] = [];
  const others = new Map<Forecast['state'], StateCount>();
  const quotas = {
    ...query.quotas,
    history: true,
    rates: false,
    exceeded: false,
    skipUnused: true,
  };
  const { projects } = await collect(run, { ...query, quotas }, ({ target, histories }) => {
    onProject?.();
    for (const { quota, peaks } of histories) {
      const forecast = forecastOf(peaks, quota);
      if (forecast.state === 'filling') {
        filling.push({ quota: { ...quota, owner: target.owner }, forecast });
        continue;
      }
      const { count, examples } = others.get(forecast.state) ?? { count: 0, examples: [] };
      others.set(forecast.state, {
        count: count + 1,
        examples: [...new Set([...examples, quota.name])].sort().slice(0, EXAMPLES),
      });
    }
  });
  const textOf = ({ quota }: FillingQuota): string =>
    `${quota.project} ${quota.location} ${quota.name} ${quota.dimension}`;
  filling.sort((a, b) => a.forecast.days - b.forecast.days || (textOf(a) < textOf(b) ? -1 : 1));
  // An unknown owner hides no quota.
  const isComplete = run.failures.groups.every(
    ({ first }) => first.step === 'label' && !filtersByLabel(query.projects),
  );
  return { filling, others, projects, isComplete };
}
