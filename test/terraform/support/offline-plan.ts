import { once } from 'node:events';
import { cpSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import { succeed } from '../../support/tools.js';
import { folderWith, init } from './workspace.js';

/** A server on loopback, and an environment in which it is the real provider's API, proxy and metadata server. */
export async function startOnlyHost(answer: RequestListener) {
  const server = createServer(answer);
  server.on('connect', (_, socket) =>
    socket.on('error', () => {}).end('HTTP/1.1 403 Forbidden\r\n\r\n'),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${server.address().port}`;
  const ofGoogle = Object.keys(process.env).filter((name) =>
    /^(GOOGLE|GCLOUD|CLOUDSDK)_/.test(name),
  );
  const env = {
    ...Object.fromEntries([...ofGoogle, 'NO_PROXY', 'no_proxy'].map((name) => [name, undefined])),
    HTTP_PROXY: `http://${host}`,
    HTTPS_PROXY: `http://${host}`,
    GCE_METADATA_HOST: host,
    TF_VAR_endpoint: `http://${host}`,
  };
  return { env, close: () => void server.close() };
}

/** Plans a configuration with Google's real provider, whose every call is refused. Returns the plan as JSON. */
export async function planOffline(source: string, program: string, files: Record<string, string>) {
  const { env, close } = await startOnlyHost((_, response) => response.writeHead(403).end());
  try {
    const folder = folderWith(files);
    cpSync(source, folder, { recursive: true });
    await init(folder, program);
    await succeed(program, ['plan', '-no-color', '-refresh=false', '-out=plan.out'], folder, env);
    return { folder, json: await succeed(program, ['show', '-json', 'plan.out'], folder, env) };
  } finally {
    close();
  }
}
