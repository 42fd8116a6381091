// Preloaded into a process that believes it talks to Google. Should it ever go round the test's
// proxy, it ends before a connection or a DNS query is made.
import dns from 'node:dns';
import { Socket } from 'node:net';

function allowOnlyLoopback(host) {
  if (host === '127.0.0.1') return;
  console.error(`Tried to reach ${host} directly.`);
  process.exit(99);
}

function guard(owner, method, hostOf) {
  const original = owner[method];
  owner[method] = function (...args) {
    allowOnlyLoopback(hostOf(...args));
    return original.apply(this, args);
  };
}

guard(Socket.prototype, 'connect', (options) => [options].flat()[0].host);
for (const owner of [dns, dns.promises]) guard(owner, 'lookup', (host) => host);
for (const method of ['resolve4', 'resolve6', 'resolveTxt']) {
  guard(dns.promises.Resolver.prototype, method, (host) => host);
}
