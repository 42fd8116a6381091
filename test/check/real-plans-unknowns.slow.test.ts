import { it } from 'vitest';
import { describeRecorded, sharedJson } from '../support/shared.js';
import { planOf } from './support.js';
import { expectNoFit, pathsIn, withUnknown } from './unknowns.js';

describeRecorded('real plans', () => {
  it.each(['gke-gpu', 'resize-replace'])(
    '%s never comes to fit, whichever value is unknown',
    (name) => {
      const { resource_changes, configuration } = sharedJson(`plans/${name}/plan.json`);
      const plan = planOf(resource_changes, { configuration });
      for (const [index, { change }] of resource_changes.entries()) {
        const isSet = (path) =>
          ![null, '', false, 0].includes(path.reduce((value, key) => value[key], change.after));
        for (const path of pathsIn(change.after).filter(isSet))
          expectNoFit(plan, withUnknown(plan, index, path), false);
      }
    },
  );
});
