import { GLOBAL } from '../quota/quota.js';
import type { ApisOf, ComputeEntry, ComputeLocation } from './apis.js';
import type { Connection } from './connection.js';
import { CallError, toCallError } from './error.js';
import { MACHINE_TYPE_FIELDS, toOffers } from './machine-types.js';
import { getText, parseReply } from './rest.js';

// The generated Compute client takes over a second to construct and 40 ms to decode one reply, so
// the requests go through the transport that it would use itself.

interface Project {
  readonly quotas?: ComputeEntry[];
}

interface Region extends Project {
  readonly name?: string;
  readonly quotaStatusWarning?: { code?: string; message?: string };
}

interface RegionList {
  readonly items?: Region[];
  readonly nextPageToken?: string;
}

/** Leaves out the project's metadata, which holds SSH keys. */
const PROJECT_FIELDS = 'quotas';
const REGION_FIELDS = 'items(name,quotas,quotaStatusWarning),nextPageToken';

export function computeAdapter(connection: Connection): ApisOf<'compute'> {
  const { emulator } = connection;
  const origin = emulator
    ? `http://${emulator.host}:${emulator.port}`
    : 'https://compute.googleapis.com';

  function urlOf(project: string, collection: string, fields: string, pageToken?: string): URL {
    const url = new URL(
      `${origin}/compute/v1/projects/${encodeURIComponent(project)}${collection}`,
    );
    url.search = String(
      new URLSearchParams({ fields, prettyPrint: 'false', ...(pageToken && { pageToken }) }),
    );
    return url;
  }

  return {
    async 'compute.projects.get'({ project }, options) {
      const url = urlOf(project, '', PROJECT_FIELDS);
      const reply: Project = parseReply(await getText(connection, url, options));
      return { location: GLOBAL, entries: listIn(reply.quotas) };
    },

    async 'compute.regions.list'({ project, onRegion, pageToken }, options) {
      const url = urlOf(project, '/regions', REGION_FIELDS, pageToken);
      const reply: RegionList = parseReply(await getText(connection, url, options));
      // All are checked first, so that a reply that is asked for again has handed over none.
      for (const region of listIn(reply.items).map(toLocation)) onRegion(region);
      return { items: [], nextPageToken: reply.nextPageToken || undefined };
    },

    async 'compute.machineTypes.aggregatedList'({ project, name, pageToken }, options) {
      const url = urlOf(project, '/aggregated/machineTypes', MACHINE_TYPE_FIELDS, pageToken);
      url.searchParams.set('filter', `name = ${JSON.stringify(name)}`);
      const text = await getText(connection, url, options).catch((thrown: unknown) => {
        // The name may be a secret from a plan, and errors that quote the request are logged.
        const { reason, message, retryAfterMs } = toCallError(thrown);
        throw new CallError(reason, message.replaceAll(name, '...'), { retryAfterMs });
      });
      return toOffers(parseReply(text), name);
    },
  };
}

function toLocation(region: Region | null): ComputeLocation {
  if (typeof region?.name !== 'string') throw new CallError('bad-reply', 'A region has no name.');
  const warning = region.quotaStatusWarning;
  return {
    location: region.name,
    entries: listIn(region.quotas),
    warning: warning ? warning.message || warning.code || 'a quota status warning' : undefined,
  };
}

function listIn<T>(field: T[] | null | undefined): T[] {
  if (field && !Array.isArray(field))
    throw new CallError('bad-reply', 'A field that should be a list is not one.');
  return field ?? [];
}
