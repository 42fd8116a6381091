import { nameOf, toQuotaName } from './identity.js';
import { KNOWN_QUOTAS } from './known-names.js';

/** Our name for a quota metric or id in lower case, as people paste it from the console or an error. */
export function ourNameFor(value: string): string | undefined {
  const [, service, path] = /^([\w.-]+\.googleapis\.com)\/([\w/.-]+)$/.exec(value) ?? [];
  if (!service || !path) {
    const stem = /^([a-z0-9-]+)-per-project/.exec(value)?.[1];
    return stem && toQuotaName(stem);
  }
  const family = /^quota\/(.*)\/(usage|limit|exceeded)$/.exec(path)?.[1];
  const metric = `${service}/${family ?? path}`;
  const asFamily = nameOf({ form: 'family', service, metric });
  const known = [asFamily, asFamily.replace(/_storage$/, '_gb')].find((name) =>
    KNOWN_QUOTAS.includes(name),
  );
  return known ?? (family ? asFamily : nameOf({ form: 'consumer', service, metric }));
}
