import { readEnvironment } from '../../../config/environment.js';
import { googleCloud } from '../../../google/google-cloud.js';
import { metricRoot } from '../../../quota/series.js';
import { withRun } from '../../../run/run.js';
import { EXIT, type ExitStatus } from '../../exit.js';
import type { Io } from '../../io.js';
import type { Terminal } from '../../terminal/terminal.js';
import { StoredMetrics } from './read-back.js';
import { HOST_PROJECT, WHOLE_ORGANIZATION, withDemoSandbox } from './sandbox.js';
import { tellStory } from './story.js';
import { triggerFunction } from './trigger.js';

const PAYLOAD = {
  ...WHOLE_ORGANIZATION,
  regions: ['all'],
  services: ['all'],
  rates: true,
  exceeded: true,
  owner_label: 'team',
};
const QUOTAS_SHOWN = 5;

/** The main job from end to end: a CloudEvent, the real function, the sandbox, and back. */
export function demo({ clock }: Io, terminal: Terminal): Promise<ExitStatus> {
  terminal.showStatus('Running the function against a made-up organization...');
  return withDemoSandbox(clock, async ({ variables }) => {
    const cloud = googleCloud(readEnvironment(variables));
    try {
      const summary = await triggerFunction(PAYLOAD, variables);
      await withRun({ apis: cloud.apis, clock, sink: () => {} }, async (run) => {
        const stored = new StoredMetrics(run, HOST_PROJECT, metricRoot('quota'));
        const utilization = await stored.utilization();
        const fullest = await Promise.all(
          utilization.slice(0, QUOTAS_SHOWN).map((point) => stored.quota(point)),
        );
        terminal.print(
          tellStory(
            { summary, utilization, fullest, refusals: await stored.refusals() },
            terminal.stdout,
          ),
        );
      });
      return EXIT.done;
    } finally {
      await cloud.close();
    }
  });
}
