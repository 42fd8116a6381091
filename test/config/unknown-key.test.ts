import { expect, it } from 'vitest';
import { parsePayload } from '../../functions/config/payload.js';

const parse = (key) => () => parsePayload(Buffer.from(JSON.stringify({ [key]: 1 })));

it.each([
  ['threshold', "Terraform's alert_thresholds"],
  ['Tresholds', "Terraform's alert_thresholds"],
  ['notificationEmails', "Terraform's notification_emails"],
  ['schedule', "Terraform's schedule_config"],
  ['quota_config', 'at the top level'],
  ['filters', 'did you mean "include"?'],
  ['keywords', 'did you mean "include"?'],
  ['project', 'did you mean "projects"?'],
  ['project_ids', 'did you mean "projects"?'],
  ['project_id', 'did you mean "monitoring_project"?'],
  ['organization', 'did you mean "discovery_root"?'],
  ['locations', 'did you mean "regions"?'],
  ['schedule_nmae', 'did you mean "schedule_name"?'],
])('points from %s to the right place', (key, hint) => {
  expect(parse(key)).toThrow(hint);
});

it.each(['timeout', 'retries', 'exclude_regions', 'x', ''])('suggests nothing for "%s"', (key) => {
  expect(parse(key)).toThrow(`Unknown key "${key}". The keys are monitoring_project, `);
});
