// What a new project needs, and in which order. The mock accepts any order, so the state's
// dependencies are checked.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { describeWith } from '../support/tools.js';
import { type Deployments, deploy } from './support/terraform.js';

const VARIABLES = {
  name: 'my-google-quotas',
  labels: { team: 'platform' },
  project_create_config: { billing_account: 'A-B-C' },
  notification_emails: ['ops@example.com'],
  quota_config: { monitoring_project: 'ops-metrics', metric_prefix: 'team/quota' },
};

describeWith(['terraform', 'providers'], 'the first apply', () => {
  let fresh: Deployments[string];
  let optedOut: Deployments[string];
  beforeAll(async () => {
    ({ fresh, optedOut } = await deploy({
      fresh: VARIABLES,
      optedOut: { service_agent_create: false, iam_wait_seconds: 7 },
    }));
  });

  const dependenciesOf = (address: string): string[] =>
    fresh.resources
      .find((resource) => `${resource.type}.${resource.name}` === address)
      .depends_on.map((other) => other.replace('module.fresh.', ''));

  it.each([
    ['terraform_data.api_wait', 'google_project_service.api'],
    ['google_project_iam_member.eventarc_agent', 'google_workload_identity_service_agent.eventarc'],
    ['terraform_data.iam_wait', 'google_project_iam_member.eventarc_agent'],
    ['google_cloudfunctions2_function.monitor', 'terraform_data.iam_wait'],
    ['google_cloud_scheduler_job.schedule', 'google_monitoring_metric_descriptor.metric'],
    ['google_monitoring_alert_policy.alert', 'google_monitoring_metric_descriptor.metric'],
  ])('creates %s after %s', (later, earlier) => {
    expect(dependenciesOf(later)).toContain(earlier);
  });

  it('calls no API in the project until it has waited for them', () => {
    const early = fresh.resources.filter(
      ({ type, depends_on = [] }) =>
        type.startsWith('google_') && !depends_on.includes('module.fresh.terraform_data.api_wait'),
    );

    expect([...new Set(early.map(({ type }) => type))]).toEqual([
      'google_project',
      'google_project_service',
    ]);
  });

  it('waits 90 seconds for APIs and 180 for roles, or as iam_wait_seconds says', () => {
    const waits = readFileSync(join(fresh.folder, 'sleeps.log'), 'utf8')
      .trim()
      .split('\n')
      .map(Number);

    expect(waits.sort((a, b) => a - b)).toEqual([4, 7, 90, 180]);
  });

  it("creates Eventarc's service agent, and grants it a binding of its own", () => {
    const [grant] = fresh
      .all('google_project_iam_member')
      .filter(({ role }) => role.includes('eventarc'));

    expect(fresh.all('google_project_service').map(({ service }) => service)).toContain(
      'workloadidentity.googleapis.com',
    );
    expect(fresh.all('google_workload_identity_service_agent')).toMatchObject([
      { parent: 'projects/123456789012/locations/global/serviceProducers/eventarc.googleapis.com' },
    ]);
    expect(grant).toMatchObject({
      member: 'serviceAccount:service-123456789012@gcp-sa-eventarc.iam.gserviceaccount.com',
      condition: [{ title: 'Granted by my-google-quotas' }],
    });
  });

  it('leaves the service agent alone on request', () => {
    expect(JSON.stringify(optedOut.resources.map(({ values }) => values))).not.toMatch(
      /workloadidentity|serviceAgent|serviceProducers/,
    );
  });

  it('declares the metrics where they are written, and abandons them on a destroy', () => {
    const descriptors = fresh.all('google_monitoring_metric_descriptor');

    expect(descriptors.map(({ type }) => type)).toContain(
      'custom.googleapis.com/team/quota/monitor/projects',
    );
    for (const descriptor of descriptors) {
      expect(descriptor).toMatchObject({ project: 'ops-metrics', deletion_policy: 'ABANDON' });
    }
  });

  it('keeps "google" out of the name of a bucket that the build may still read', () => {
    const [{ name }] = fresh.all('google_storage_bucket');
    const grant = fresh
      .all('google_project_iam_member')
      .find(({ role }) => role.includes('storage'));

    expect(name).toMatch(/^my-gcp-quotas-source-/);
    expect(grant.condition[0].expression).toContain('buckets/my-gcp-quotas-source-"');
  });

  it('puts the labels on every resource that takes labels', () => {
    const labelled = fresh.resources.filter(
      ({ values }) => 'terraform_labels' in values || 'user_labels' in values,
    );
    const [{ dashboard_json }] = fresh.all('google_monitoring_dashboard');

    expect(new Set(labelled.map(({ type }) => type)).size).toBe(7);
    for (const { address, values } of labelled) {
      expect(values.user_labels ?? values.labels, address).toMatchObject(VARIABLES.labels);
    }
    expect(JSON.parse(dashboard_json).labels).toEqual(VARIABLES.labels);
  });
});
