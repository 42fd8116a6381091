import { readEnvironment } from '../../../config/environment.js';
import { toConfig } from '../../../config/payload.js';
import { explain } from '../../../features/explain/explain.js';
import { commandCloud } from '../../../google/command-cloud.js';
import { quotaQueryOf } from '../../../inventory/query.js';
import { SOURCES } from '../../../inventory/sources/index.js';
import { selectorFor } from '../../../quota/selector.js';
import { metricRoot } from '../../../quota/series.js';
import { withRun } from '../../../run/run.js';
import { EXIT, type ExitStatus } from '../../exit.js';
import type { Io } from '../../io.js';
import type { Terminal } from '../../terminal/terminal.js';
import { StoredMetrics } from './read-back.js';
import { HOST_PROJECT, WHOLE_ORGANIZATION, withDemoSandbox } from './sandbox.js';
import { tellStory } from './story.js';
import { triggerFunction } from './trigger.js';

const PAYLOAD = { ...WHOLE_ORGANIZATION, owner_label: 'team' };
const QUOTAS_SHOWN = 5;
const LEAKING = { project: 'warehouse-prod', selector: selectorFor({ name: 'ssd_total_gb' }) };

/** The main job from end to end: a CloudEvent, the real function, the sandbox, and back. */
export function demo({ clock }: Io, terminal: Terminal): Promise<ExitStatus> {
  terminal.showStatus('Running the function against a made-up organization...');
  return withDemoSandbox(clock, async ({ variables }) => {
    const cloud = commandCloud(readEnvironment(variables));
    try {
      const summary = await triggerFunction(PAYLOAD, variables);
      await withRun({ apis: cloud.apis, clock, sink: () => {} }, async (run) => {
        const stored = new StoredMetrics(run, HOST_PROJECT, metricRoot('quota'));
        const utilization = await stored.utilization();
        const fullest = await Promise.all(
          utilization.slice(0, QUOTAS_SHOWN).map((point) => stored.quota(point)),
        );
        const leak = await explain(run, quotaQueryOf(toConfig({}), SOURCES), LEAKING);
        const explained = leak.kind === 'explained' ? leak.explanation : undefined;
        terminal.print(
          tellStory(
            { summary, utilization, fullest, explained, refusals: await stored.refusals() },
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
