import { readEnvironment } from '../../../config/environment.js';
import { toConfig } from '../../../config/payload.js';
import { googleCloud } from '../../../google/google-cloud.js';
import { withRun } from '../../../run/run.js';
import { generateEstate, ORGANIZATION, startSandbox } from '../../../sandbox/index.js';
import { EXIT, type ExitStatus } from '../../exit.js';
import { print, showStatus } from '../../terminal/output.js';
import { screenOf } from '../../terminal/screen.js';
import { storedQuota, storedUtilization } from './read-back.js';
import { tellStory } from './story.js';
import { triggerFunction } from './trigger.js';

const PAYLOAD = {
  discovery_root: ORGANIZATION,
  projects: [],
  regions: ['all'],
  services: ['all'],
  owner_label: 'team',
};
const QUOTAS_SHOWN = 6;

/** Settings that could send a client elsewhere, or to look for credentials. */
const USERS_OWN = /^(GOOGLE_|GCLOUD_|QUOTA_MONITOR_)|_PROXY$/i;

/** The main job from end to end: a CloudEvent, the real function, the sandbox, and back. */
export async function demo(): Promise<ExitStatus> {
  showStatus('Running the function against a made-up organization...');
  for (const name of Object.keys(process.env)) if (USERS_OWN.test(name)) delete process.env[name];
  process.env.METADATA_SERVER_DETECTION = 'none';

  const sandbox = await startSandbox({ estate: generateEstate() });
  const variables = {
    ...process.env,
    GOOGLE_CLOUD_PROJECT: 'quota-monitor-demo',
    QUOTA_MONITOR_EMULATOR_HOST: sandbox.host,
  };
  const cloud = googleCloud(readEnvironment(variables));
  try {
    const summary = await triggerFunction(PAYLOAD, variables);
    await withRun({ config: toConfig(PAYLOAD), cloud, sink: () => {} }, async (run) => {
      const utilization = await storedUtilization(run);
      const fullest = await Promise.all(
        utilization.slice(0, QUOTAS_SHOWN).map((sample) => storedQuota(run, sample)),
      );
      print(tellStory({ summary, utilization, fullest }, screenOf(process.stdout)));
    });
    return EXIT.done;
  } finally {
    await cloud.close();
    await sandbox.close();
  }
}
