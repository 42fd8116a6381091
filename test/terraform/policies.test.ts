// What an organization's policies may require.

import { beforeAll, expect, it } from 'vitest';
import { describeWith } from '../support/tools.js';
import { type Deployments, deploy } from './support/terraform.js';

const kms_key = 'projects/keys/locations/europe-west1/keyRings/ring/cryptoKeys/quotas';
const vpc_connector = 'projects/network/locations/europe-west1/connectors/serverless';
const build_worker_pool = 'projects/builds/locations/europe-west1/workerPools/private';

describeWith(['terraform', 'providers'], 'under strict policies', () => {
  let strict: Deployments[string];
  let ungranted: Deployments[string];
  let plain: Deployments[string];
  beforeAll(async () => {
    ({ strict, ungranted, plain } = await deploy({
      strict: { kms_key, vpc_connector, build_worker_pool },
      ungranted: {
        kms_key,
        vpc_connector: 'serverless',
        grants_create: false,
        service_agent_create: false,
        kms_key_for_eventarc: false,
      },
      plain: { quota_config: { monitoring_project: 'ops-metrics', projects: ['shop-prod'] } },
    }));
  });

  const keysOf = ({ all }) => [
    ...[
      'google_cloudfunctions2_function',
      'google_pubsub_topic',
      'google_artifact_registry_repository',
    ].map((type) => all(type)[0].kms_key_name ?? undefined),
    all('google_storage_bucket')[0].encryption?.[0]?.default_kms_key_name,
    all('google_eventarc_google_channel_config')[0]?.crypto_key_name,
  ];

  it('encrypts all that stores something, and only with a key', () => {
    expect(keysOf(strict)).toEqual(Array(5).fill(kms_key));
    expect(keysOf(plain)).toEqual(Array(5).fill(undefined));
  });

  it("lets each service's agent use the key before anything needs it", () => {
    const domains =
      'gcf-admin-robot gcp-sa-artifactregistry gcp-sa-eventarc gcp-sa-pubsub gs-project-accounts serverless-robot-prod';
    const encrypted = strict.resources.filter(
      ({ type, values }) =>
        JSON.stringify(values).includes(kms_key) && !/iam_member|terraform_data/.test(type),
    );

    expect(
      strict
        .all('google_kms_crypto_key_iam_member')
        .map(({ member }) => member)
        .sort(),
    ).toEqual(
      domains
        .split(' ')
        .map((domain) => `serviceAccount:service-42@${domain}.iam.gserviceaccount.com`),
    );
    expect(encrypted).toHaveLength(5);
    for (const { address, depends_on } of encrypted)
      expect(depends_on, address).toContain('module.strict.google_kms_crypto_key_iam_member.agent');
  });

  it('gives each agent that it creates its own role, in a binding of its own, before the wait', () => {
    const grantsOf = ({ all }) =>
      all('google_project_iam_member').filter(({ role }) => role.endsWith('.serviceAgent'));
    const domains = grantsOf(strict).map(({ role, member }) => [role, /@([\w-]+)/.exec(member)[1]]);
    const dependenciesOf = (name) =>
      strict.resources.find(({ address }) => address.includes(name)).depends_on;

    expect(Object.fromEntries(domains)).toEqual({
      'roles/artifactregistry.serviceAgent': 'gcp-sa-artifactregistry',
      'roles/cloudfunctions.serviceAgent': 'gcf-admin-robot',
      'roles/eventarc.serviceAgent': 'gcp-sa-eventarc',
      'roles/pubsub.serviceAgent': 'gcp-sa-pubsub',
      'roles/run.serviceAgent': 'serverless-robot-prod',
    });
    expect(grantsOf(strict)).toMatchObject(
      Array(5).fill({ project: 'my-project', condition: [{ title: 'Granted by quota-monitor' }] }),
    );
    expect(dependenciesOf('google_project_iam_member.key_user')).toContain(
      'module.strict.google_workload_identity_service_agent.key_user',
    );
    expect(dependenciesOf('key_wait')).toContain(
      'module.strict.google_project_iam_member.key_user',
    );
    expect(grantsOf(plain)).toHaveLength(1);
    expect(grantsOf(ungranted)).toEqual([]);
  });

  it("takes a connector's bare name for one in the host project", () => {
    const [{ service_config }] = ungranted.all('google_cloudfunctions2_function');

    expect(service_config[0].vpc_connector).toBe(
      'projects/my-project/locations/europe-west1/connectors/serverless',
    );
  });

  it('leaves the key to an administrator with grants_create = false', () => {
    expect(ungranted.types).not.toContain('google_kms_crypto_key_iam_member');
    expect(ungranted.types).not.toContain('google_workload_identity_service_agent');
  });

  it("can leave Eventarc's key alone, and uploads the source again for a new key", () => {
    const [withKey, without] = [strict, plain].map(
      ({ all }) => all('google_storage_bucket_object')[0].name,
    );

    expect(ungranted.types).not.toContain('google_eventarc_google_channel_config');
    expect(withKey).toMatch(new RegExp(`^${without.replace('.zip', '')}-\\w{8}.zip$`));
  });

  it('builds in the pool, and sends all calls through the connector', () => {
    const [[{ build_config, service_config }], [other]] = [strict, plain].map(({ all }) =>
      all('google_cloudfunctions2_function'),
    );

    expect(build_config[0].worker_pool).toBe(build_worker_pool);
    expect(service_config[0]).toMatchObject({
      vpc_connector,
      vpc_connector_egress_settings: 'ALL_TRAFFIC',
    });
    expect(other.service_config[0].vpc_connector_egress_settings).toBeNull();
  });

  it('defines no role in a project that it only writes to, and can still read its series there', () => {
    const inMetrics = (type) => plain.all(type).filter(({ project }) => project === 'ops-metrics');

    expect(inMetrics('google_project_iam_custom_role')).toEqual([]);
    expect(
      inMetrics('google_project_iam_member')
        .map(({ role }) => role)
        .sort(),
    ).toEqual(['roles/monitoring.metricWriter', 'roles/monitoring.viewer']);
  });
});
