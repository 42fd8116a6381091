// The built command with no emulator: credential files, TLS and a proxy, all on loopback.

import { expect, it } from 'vitest';
import { COMPUTE_API_FLAGS, cli, linesOf } from '../support/cli.js';
import { project, startTestSandbox } from '../support/harness.js';
import { describeWith } from '../support/tools.js';
import {
  externalAccount,
  impersonationUrl,
  isolatedVariables,
  POOL,
  ROBOT,
  serviceAccountKey,
  startProxy,
  startTlsFront,
  startTokenServer,
  USER,
} from './support.js';

const LOOPBACK_ONLY = new URL('loopback-only.mjs', import.meta.url);

describeWith(['openssl'], 'doctor, logged in and behind a proxy', () => {
  it.each([
    {
      login: "a service account's key, which names the project",
      credentials: serviceAccountKey,
      args: '',
      variable: 'HTTPS_PROXY',
      grants: ['jwt-bearer'],
      member: `serviceAccount:${ROBOT}`,
    },
    {
      login: 'a person',
      credentials: () => USER,
      variable: 'https_proxy',
      grants: ['refresh_token'],
      member: '"user:$(gcloud config get account)"',
    },
    {
      login: 'a person who impersonates',
      credentials: () => ({
        type: 'impersonated_service_account',
        source_credentials: USER,
        service_account_impersonation_url: impersonationUrl(
          'https://iamcredentials.googleapis.com',
        ),
      }),
      variable: 'HTTP_PROXY',
      grants: ['refresh_token', 'generateAccessToken'],
      member: `serviceAccount:${ROBOT}`,
    },
    {
      login: "a federated identity that may not read its pool's project",
      credentials: externalAccount,
      variable: 'HTTPS_PROXY',
      grants: ['token-exchange'],
      member: `principal://${POOL}/subject/repo:acme/infra`,
    },
  ])('$login', async ({ credentials, args = 'shop-prod', variable, grants, member }) => {
    const { sandbox } = await startTestSandbox([project('shop-prod')]);
    sandbox.inject({ method: 'compute.regions.list', fault: 'forbidden' });
    const tokens = await startTokenServer();
    const front = await startTlsFront(sandbox, tokens);
    const proxy = await startProxy({ tunnelTo: () => front.host });
    const env = {
      ...isolatedVariables(tokens, credentials(tokens)),
      [variable]: proxy.url,
      GOOGLE_CLOUD_UNIVERSE_DOMAIN: '',
      NODE_EXTRA_CA_CERTS: front.certificate,
      NODE_OPTIONS: `--import ${LOOPBACK_ONLY}`,
    };

    const { status, stdout, stderr } = await cli(`doctor ${args} ${COMPUTE_API_FLAGS}`, {
      env,
      asProcess: true,
    });
    expect({ status, stderr }).toEqual({
      status: 1,
      stderr: expect.stringMatching(/^Not read: .*\n$/),
    });
    expect(linesOf(stdout).filter((line) => /^(ok|FAIL) +(Read|Write)/.test(line))).toEqual([
      'ok    Read global quotas (shop-prod)',
      'FAIL  Read regional quotas (shop-prod)',
      'ok    Write metrics to shop-prod',
      'ok    Read metrics back from shop-prod',
    ]);
    expect(stdout).toContain(
      `gcloud projects add-iam-policy-binding shop-prod --member=${member} --role=roles/compute.viewer --condition=None\n`,
    );
    expect(stdout.includes('maps google.subject')).toBe(member.startsWith('principal:'));
    expect(tokens.grants).toEqual(grants);
    expect(sandbox.requests.map(({ authorized }) => authorized)).toEqual(Array(5).fill(true));
    for (const api of ['compute', 'cloudresourcemanager', 'monitoring']) {
      expect(proxy.asked).toContain(`${api}.googleapis.com:443`);
    }
  });
});

describeWith(['openssl'], 'behind an https:// proxy', () => {
  it.each([
    [`report shop-prod ${COMPUTE_API_FLAGS} --no-requests`, 0, /networks/],
    [`run shop-prod ${COMPUTE_API_FLAGS} --dry-run`, 0, /networks\/usage/],
    ['report shop-prod', 2, /HTTPS_PROXY is an https:\/\/ proxy, which gRPC cannot use/],
    [`run shop-prod ${COMPUTE_API_FLAGS}`, 2, /gRPC cannot use/],
    ['metrics list shop-prod', 2, /gRPC cannot use.* Use an http:\/\/ proxy/],
  ])('%s exits with %d, and no gRPC call goes round the proxy', async (args, expected, text) => {
    const { sandbox } = await startTestSandbox([project('shop-prod')]);
    const tokens = await startTokenServer();
    const front = await startTlsFront(sandbox, tokens);
    const proxy = await startProxy({ tunnelTo: () => front.host, tls: front.tls });
    const env = {
      ...isolatedVariables(tokens, serviceAccountKey(tokens)),
      HTTPS_PROXY: proxy.url,
      NODE_EXTRA_CA_CERTS: front.certificate,
      NODE_OPTIONS: `--import ${LOOPBACK_ONLY}`,
    };

    const { status, stdout, stderr } = await cli(args, { env, asProcess: true });
    expect([status, stdout + stderr]).toEqual([expected, expect.stringMatching(text)]);
    expect(proxy.asked.has('compute.googleapis.com:443')).toBe(expected === 0);
  });
});
