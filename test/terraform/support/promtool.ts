// Evaluates rendered queries with Prometheus's own engine. promtool does the comparing, so each
// function here is an assertion: it throws promtool's report of what it got instead.

import { succeed } from '../../support/tools.js';
import { promqlName } from './deployment.js';
import type { Labels, Point } from './points.js';
import { folderWith } from './workspace.js';

export const conditionOf = (policy) => policy.conditions[0].condition_prometheus_query_language[0];

export const metricsIn = (query: string) => query.match(/custom_googleapis_com:\w+/g) ?? [];

const nameOf = (type: string) => promqlName(`custom.googleapis.com/${type}`);

/**
 * In Monitoring, a query that names a metric with no descriptor is always empty, which promtool
 * does not know. A descriptor comes from Terraform or from a first write.
 */
export function underDescriptorRule(query: string, descriptors: string[], points: Point[]) {
  const existing = new Set([...descriptors, ...points.map(({ type }) => nameOf(type))]);
  return metricsIn(query).every((name) => existing.has(name)) ? query : 'vector(0) > 0';
}

function alertRule(alert: string, policy, points: Point[]) {
  const { query, duration } = conditionOf(policy);
  return { alert, expr: underDescriptorRule(query, policy.descriptors, points), for: duration };
}

const seconds = (minute: number) => Math.round(minute * 60);

const labelSet = (labels: Labels) =>
  `{${Object.entries(labels)
    .map(([key, value]) => `${key}=${JSON.stringify(value)}`)
    .sort()}}`;

/** Names each series as Cloud Monitoring's PromQL does, with one slot a second. */
function inputSeries(points: Point[]) {
  const all = new Map<string, { slots: string[]; next: number }>();
  for (const { type, labels, minute, value } of points.toSorted((a, b) => a.minute - b.minute)) {
    const resource = { monitored_resource: 'global', project_id: 'my-project' };
    const name = `${nameOf(type)}${labelSet({ ...resource, ...labels })}`;
    const series = all.get(name) ?? { slots: [], next: 0 };
    const gap = seconds(minute) - series.next;
    if (gap < 0) throw new Error(`${name} has two points at minute ${minute}`);
    series.slots.push(gap > 0 ? `_x${gap} ${value}` : `${value}`);
    series.next = seconds(minute) + 1;
    all.set(name, series);
  }
  return [...all].map(([series, { slots }]) => ({ series, values: slots.join(' ') }));
}

const rulesFile = (rules: object[]) => JSON.stringify({ groups: [{ name: 'rendered', rules }] });

async function testRules(rules: object[], step: number, tests: object[]) {
  const folder = folderWith({
    'rules.json': rulesFile(rules),
    'test.json': JSON.stringify({
      rule_files: ['rules.json'],
      evaluation_interval: `${step}m`,
      tests: tests.map((test) => ({ interval: '1s', ...test })),
    }),
  });
  await succeed('promtool', ['test', 'rules', 'test.json'], folder);
}

export interface Incident {
  labels: Labels;
  opens: number;
  /** The first minute at which it no longer fires; left out if it still does at the end. */
  closes?: number;
}

/** Evaluates a policy every `step` minutes, and expects exactly these unbroken incidents. */
export function expectIncidents(
  policy,
  { points, until, step = 1 }: { points: Point[]; until: number; step?: number },
  incidents: Incident[],
) {
  const firingMinutes = `(max without (alertname, alertstate, quota_metric) (timestamp(ALERTS{alertstate="firing"})) / 60)[${until}m:${step}m]`;
  const measure = (expr: string, expected: (incident: Required<Incident>) => number) => ({
    expr,
    eval_time: `${until}m`,
    exp_samples: incidents.map((incident) => ({
      labels: labelSet(incident.labels),
      value: expected({ closes: until + step, ...incident }),
    })),
  });
  return testRules([alertRule('Policy', policy, points)], step, [
    {
      input_series: inputSeries(points),
      promql_expr_test: [
        measure(`min_over_time(${firingMinutes})`, ({ opens }) => opens),
        measure(`max_over_time(${firingMinutes}) + ${step}`, ({ closes }) => closes),
        measure(
          `count_over_time(${firingMinutes})`,
          ({ opens, closes }) => (closes - opens) / step,
        ),
      ],
    },
  ]);
}

/** Evaluates every policy, and expects that exactly these listeners are ever notified. */
export function expectListeners(
  policies,
  { points, until, step = 1 }: { points: Point[]; until: number; step?: number },
  expected: string[],
) {
  const fired = (i: number) =>
    `count(count_over_time(ALERTS{alertname="P${i}", alertstate="firing"}[${until}m]))`;
  const notified = policies.flatMap(({ listeners }, i) =>
    listeners.map((listener) => `label_replace(${fired(i)}, "listener", "${listener}", "", "")`),
  );
  const exp_samples = expected.map((listener) => ({ labels: labelSet({ listener }), value: 1 }));
  const expr = `group by (listener) (${notified.join(' or ')})`;
  return testRules(
    policies.map((policy, i) => alertRule(`P${i}`, policy, points)),
    step,
    [
      {
        input_series: inputSeries(points),
        promql_expr_test: [{ expr, eval_time: `${until}m`, exp_samples }],
      },
    ],
  );
}

/**
 * Expects a query's result at each of some minutes, given only the points stored by then. The label
 * for the console link is compared only if a sample has it.
 */
export function expectResult(
  query: string,
  { points, at }: { points: Point[]; at: number[] },
  samples: { labels: Labels; value: number }[],
) {
  const expected = samples.map(({ labels, value }) => ({ labels: labelSet(labels), value }));
  const expr = samples.some(({ labels }) => labels.quota_metric)
    ? query
    : `label_replace(${query}, "quota_metric", "", "", "")`;
  return testRules(
    [],
    1,
    at.map((minute) => ({
      input_series: inputSeries(points.filter((point) => (point.storedAt ?? 0) <= minute)),
      promql_expr_test: [{ expr, eval_time: `${minute}m`, exp_samples: expected }],
    })),
  );
}

export async function expectToParse(queries: string[]) {
  const rules = queries.map((expr, i) => ({ record: `query_${i}`, expr }));
  const folder = folderWith({ 'rules.json': rulesFile(rules) });
  await succeed('promtool', ['check', 'rules', 'rules.json'], folder);
}
