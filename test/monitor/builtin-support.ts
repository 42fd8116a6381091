import { project, startHarness } from '../support/harness.js';

export const FROM_COMPUTE_API = [
  'cpus europe-west1 18/24',
  'cpus us-east1 2/8',
  'networks global 4/5',
];

/** Each stored quota as `name location [dimension] usage/limit`. */
function quotasIn(harness, id = 'shop-prod') {
  return harness
    .series(undefined, { project: id })
    .filter(({ type }) => type.endsWith('/usage'))
    .map(({ type, labels, points }) => {
      const name = type.split('/')[2];
      const fraction =
        harness.series(`${name}/ratio`, labels)[0]?.labels.quota ?? `${points[0].value}/unknown`;
      return [name, labels.location, labels.dimension, fraction].filter(Boolean).join(' ');
    })
    .sort();
}

/** Runs one project with these built-in series. `added` is what they add to the Compute API's quotas. */
export async function run(builtin, payload = {}, { faults = [], quotaInfos, at, ...options } = {}) {
  const estate = [project('shop-prod', { builtin: builtin.flat(), quotaInfos })];
  const harness = await startHarness(estate, { ...options, startAt: at });
  for (const fault of faults) harness.sandbox.inject(fault);
  const outcome = await harness.send({
    projects: 'shop-prod',
    ...payload,
  });
  const all = quotasIn(harness);
  return {
    ...harness,
    ...outcome,
    all,
    added: all.filter((line) => !FROM_COMPUTE_API.includes(line)),
  };
}
