import { GLOBAL } from '../quota/location.js';
import { type Quota, ratioOf, UNLIMITED } from '../quota/quota.js';
import { CompressedText } from './compressed-text.js';

/** How the Compute API spells it, and so what rules written for mintel's exporter expect. */
const UNLIMITED_AS_REPORTED = 2 ** 63;
const AS_OF = 'as of the last refresh';

interface QuotaGauge {
  readonly name: string;
  readonly help: string;
  /** Undefined for no series. */
  readonly sample: (quota: Quota) => number | undefined;
}

const GAUGES: readonly QuotaGauge[] = [
  {
    name: 'gcp_quota_usage',
    help: `Usage in the quota's own unit, ${AS_OF}.`,
    sample: ({ usage }) => usage,
  },
  {
    name: 'gcp_quota_limit',
    help: `Limit in the quota's own unit, ${AS_OF}; 2^63 if unlimited.`,
    sample: ({ limit }) => (limit === UNLIMITED ? UNLIMITED_AS_REPORTED : limit),
  },
  { name: 'gcp_quota_ratio', help: `Usage over limit, ${AS_OF}; 1 is full.`, sample: ratioOf },
];

/**
 * The gauges that have a series for each quota. prom-client would keep an object for each of
 * millions, so they are rendered as projects arrive. A gauge's lines must stand together, so each
 * gauge has its own text until the end.
 */
export class QuotaGauges {
  series = 0;
  /** Only one project's lines are in memory, and requests are answered between two projects. */
  #lastRendering: Promise<unknown> = Promise.resolve();
  readonly #gauges = GAUGES.map((gauge) => ({
    ...gauge,
    text: new CompressedText({ fast: true }),
  }));

  /** Resolves once the project's lines are compressed. */
  add(project: string, quotas: readonly Quota[]): Promise<unknown> {
    this.#lastRendering = this.#lastRendering.then(() => this.#render(project, quotas));
    return this.#lastRendering;
  }

  #render(project: string, quotas: readonly Quota[]): Promise<unknown> {
    const labels = quotas.map((quota) => labelsOf(project, quota));
    return Promise.all(
      this.#gauges.map(({ name, sample, text }) => {
        let lines = '';
        for (const [index, quota] of quotas.entries()) {
          const value = sample(quota);
          if (value === undefined) continue;
          lines += `${name}{${labels[index]}} ${value === Infinity ? '+Inf' : value}\n`;
          this.series++;
        }
        return text.append(lines);
      }),
    );
  }

  /** Can be called once. It lets go of each gauge's text as soon as that is copied. */
  async moveTo(exposition: CompressedText): Promise<void> {
    for (let gauge = this.#gauges.shift(); gauge; gauge = this.#gauges.shift()) {
      const { name, help, text } = gauge;
      await exposition.append(`# HELP ${name} ${help}\n# TYPE ${name} gauge\n`);
      for await (const chunk of (await text.end()).plain()) await exposition.append(chunk);
      await exposition.append('\n');
    }
  }
}

function labelsOf(project: string, { location, name, dimension }: Quota): string {
  const region = location === GLOBAL ? '' : location;
  const labels = `project="${escaped(project)}",region="${escaped(region)}",metric="${escaped(name.toUpperCase())}"`;
  return dimension ? `${labels},dimension="${escaped(dimension)}"` : labels;
}

function escaped(value: string): string {
  return value.replace(/[\\"\n]/g, (character) => (character === '\n' ? '\\n' : `\\${character}`));
}
