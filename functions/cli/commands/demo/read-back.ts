import type { Sample } from '../../../quota/builtin.js';
import type { Quota } from '../../../quota/quota.js';
import { metricRoot } from '../../../quota/series.js';
import { monitoringProjectOf, type Run } from '../../../run/run.js';

const LOOK_BACK_MS = 3_600_000;

/** The stored `utilization` series, which the alerts watch, fullest first. */
export async function storedUtilization(run: Run): Promise<Sample[]> {
  return (await stored(run, 'utilization')).sort((a, b) => b.value - a.value);
}

/** The stored usage and limit behind one `utilization` series. */
export async function storedQuota(run: Run, { metric }: Sample): Promise<Quota> {
  const { project = '', location = '', quota_name: name = '', dimension } = metric;

  async function storedValue(part: 'usage' | 'limit'): Promise<number> {
    const sample = (await stored(run, `${name}/${part}`)).find(
      ({ metric: other }) =>
        other.project === project && other.location === location && other.dimension === dimension,
    );
    if (!sample) throw new Error(`The ${part} of ${name} in ${project} was not stored.`);
    return sample.value;
  }

  const [usage, limit] = await Promise.all([storedValue('usage'), storedValue('limit')]);
  return { project, location, name, dimension, usage, limit };
}

async function stored(run: Run, metric: string): Promise<Sample[]> {
  const to = Date.now();
  const type = metricRoot(run.config.metric_prefix) + metric;
  const query = { project: monitoringProjectOf(run), type, from: to - LOOK_BACK_MS, to };
  const pages = run.caller.pages('monitoring.timeSeries.list', run.deadlines.reading, (options) =>
    run.cloud.monitoring.listSamples(query, options),
  );
  const samples: Sample[] = [];
  for await (const { items } of pages) samples.push(...items);
  return samples;
}
