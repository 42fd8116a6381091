// Logins that end before any gRPC call, in this process. Every host but loopback gets a refusal.

import { describe, expect, it, onTestFinished } from 'vitest';
import { readEnvironment } from '../../functions/config/environment.js';
import { googleCloud } from '../../functions/google/google-cloud.js';
import { COMPUTE_API_FLAGS, cli, linesOf } from '../support/cli.js';
import {
  externalAccount,
  impersonationUrl,
  isolatedVariables,
  POOL,
  ROBOT,
  startProxy,
  startTokenServer,
  stubProcessVariables,
  USER,
} from './support.js';

async function loggedInWith(credentials, { replies, status, variables } = {}) {
  const tokens = await startTokenServer(replies);
  const proxy = await startProxy({ status });
  const env = {
    ...isolatedVariables(tokens, credentials?.(tokens)),
    HTTPS_PROXY: proxy.url,
    ...variables,
  };
  stubProcessVariables(env);
  function connect() {
    const cloud = googleCloud(readEnvironment(env));
    onTestFinished(cloud.close);
    return cloud;
  }
  return { tokens, proxy, connect, cli: (args) => cli(args, { env }) };
}

const impersonating = (tokens) => ({
  ...externalAccount(tokens),
  service_account_impersonation_url: impersonationUrl(`http://${tokens.host}`),
});

describe('without credentials', () => {
  it.each(['report', 'run', 'doctor', 'serve', 'metrics list', 'metrics delete'])(
    '%s says in one line how to log in',
    async (command) => {
      const { status, stdout, stderr } = await (await loggedInWith(undefined)).cli(command);
      expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
      expect(linesOf(stderr)).toEqual([
        expect.stringContaining('gcloud auth application-default login'),
      ]);
    },
  );
});

describe('a login that does not work', () => {
  const revoked = { '/token': [400, { error: 'invalid_grant' }] };
  const message = "Permission 'iam.serviceAccounts.getAccessToken' denied on resource";
  const mayNotImpersonate = { ':generateAccessToken': [403, { error: { code: 403, message } }] };
  const elsewhere = (tokens) => ({ ...externalAccount(tokens), universe_domain: 'example.test' });

  it.each([
    ['a file that is not JSON', () => 'private: s3cret', {}, /\(The credentials file is not JSON/],
    ['a refused token', externalAccount, { replies: revoked }, /invalid_grant.*unset that var/],
    ['no right to impersonate', impersonating, { replies: mayNotImpersonate }, /IdentityUser/],
    ["another universe's credentials", elsewhere, {}, /example.test, and only googleapis.com/],
    ['a proxy that forbids', () => USER, { status: 403 }, /Cannot reach.*proxy refused.*403/],
    ['a proxy that wants a password', () => USER, { status: 407 }, /Cannot reach.*proxy.*407/],
  ])('%s: one line with the cause', async (_, credentials, options, line) => {
    const { status, stderr } = await (await loggedInWith(credentials, options)).cli('report');
    expect([status, linesOf(stderr)]).toEqual([1, [expect.stringMatching(line)]]);
  });

  it.each(['compute.projects.get', 'resourcemanager.projects.get'])(
    'is no transient error for %s',
    async (operation) => {
      const { connect, proxy } = await loggedInWith(externalAccount, { replies: revoked });
      await expect(connect().apis[operation]({ project: 'shop-prod' }, {})).rejects.toMatchObject({
        reason: 'unauthenticated',
      });
      expect([...proxy.asked]).toEqual([]);
    },
  );

  it("does not take a proxy's 403 for a missing role", async () => {
    const { cli, proxy } = await loggedInWith(externalAccount);
    const { status, stderr } = await cli(`report shop-prod ${COMPUTE_API_FLAGS} --no-requests`);
    expect(status).toBe(1);
    expect(stderr).toMatch(/check the network, and the proxy.*proxy refused.*403/);
    expect([...proxy.asked]).toEqual(['compute.googleapis.com:443']);
  });

  it('refuses another universe domain before any request', async () => {
    const variables = { GOOGLE_CLOUD_UNIVERSE_DOMAIN: 'example.test' };
    const { cli, tokens } = await loggedInWith(externalAccount, { variables });
    expect(await cli('report shop-prod')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('GOOGLE_CLOUD_UNIVERSE_DOMAIN: "example.test" is not'),
    });
    expect(tokens.grants).toEqual([]);
  });
});

describe('Workload Identity Federation', () => {
  it.each([
    [externalAccount, 'pool-subject', `principal://${POOL}/subject/repo:acme/infra`],
    [(tokens) => externalAccount(tokens, 'opaque'), 'pool', `principalSet://${POOL}/*`],
    [impersonating, 'service-account', ROBOT],
  ])('knows who it is (%#)', async (credentials, kind, name) => {
    const { connect } = await loggedInWith(credentials);
    expect(await connect().identity()).toEqual({ kind, name });
  });

  it("asks for a project, not a login, when it may not read the pool's", async () => {
    expect(await (await loggedInWith(externalAccount)).cli('report')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('No project is set'),
    });
  });

  it("takes the pool's project for the host when it may", async () => {
    const replies = { '/projects/42': [200, { projectId: 'pool-project' }] };
    const { connect } = await loggedInWith(externalAccount, { replies });
    expect(await connect().hostProject()).toBe('pool-project');
  });
});

it('takes GOOGLE_PROJECT_ID for the host project, after GOOGLE_CLOUD_PROJECT', () => {
  const hostOf = (GOOGLE_CLOUD_PROJECT, GOOGLE_PROJECT_ID) =>
    readEnvironment({ GOOGLE_CLOUD_PROJECT, GOOGLE_PROJECT_ID }).hostProject;
  expect(hostOf('', 'second')).toBe('second');
  expect(hostOf('first', 'Not a project')).toBe('first');
  expect(() => hostOf('', 'Not a project')).toThrow('GOOGLE_PROJECT_ID: "Not a project" is not');
});
