import { readEnvironment } from '../../../config/environment.js';
import { googleCloud } from '../../../google/google-cloud.js';
import { metricRoot } from '../../../quota/series.js';
import { withRun } from '../../../run/run.js';
import { generateEstate, ORGANIZATION, startSandbox } from '../../../sandbox/index.js';
import { EXIT, type ExitStatus } from '../../exit.js';
import type { Io } from '../../io.js';
import type { Terminal } from '../../terminal/terminal.js';
import { StoredMetrics } from './read-back.js';
import { tellStory } from './story.js';
import { triggerFunction } from './trigger.js';

const PAYLOAD = {
  discovery_root: ORGANIZATION,
  projects: [],
  regions: ['all'],
  services: ['all'],
  rates: true,
  exceeded: true,
  owner_label: 'team',
};
const HOST_PROJECT = 'quota-monitor-demo';
const QUOTAS_SHOWN = 5;

/** These could send a client elsewhere or make it look for credentials. Libraries read them too. */
const IGNORED_VARIABLES = /^(GOOGLE_|GCLOUD_|QUOTA_MONITOR_)|_PROXY$/i;

/** The main job from end to end: a CloudEvent, the real function, the sandbox, and back. */
export async function demo({ clock }: Io, terminal: Terminal): Promise<ExitStatus> {
  terminal.showStatus('Running the function against a made-up organization...');
  for (const name of Object.keys(process.env))
    if (IGNORED_VARIABLES.test(name)) delete process.env[name];
  process.env.METADATA_SERVER_DETECTION = 'none';

  const sandbox = await startSandbox({ estate: generateEstate() });
  const variables = {
    ...process.env,
    GOOGLE_CLOUD_PROJECT: HOST_PROJECT,
    QUOTA_MONITOR_EMULATOR_HOST: sandbox.host,
  };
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
    await sandbox.close();
  }
}
