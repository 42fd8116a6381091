import type { Entry, LocationEntries } from '../quota/entries.js';
import { GLOBAL } from '../quota/quota.js';
import type { Compute } from './apis.js';
import type { Connection } from './connection.js';
import { Fault } from './error.js';
import { getText, parseReply } from './rest.js';

// The generated Compute client takes over a second to construct and 40 ms to decode one reply, so
// the requests go through the transport that it would use itself.

interface Project {
  readonly quotas?: Entry[];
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

export function computeAdapter(connection: Connection): Compute {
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
    async getGlobalQuotas(project, options) {
      const url = urlOf(project, '', PROJECT_FIELDS);
      const reply: Project = parseReply(await getText(connection, url, options));
      return { location: GLOBAL, entries: listIn(reply.quotas) };
    },

    async listRegionalQuotas(project, digest, options) {
      const url = urlOf(project, '/regions', REGION_FIELDS, options.pageToken);
      const reply: RegionList = parseReply(await getText(connection, url, options));
      return {
        items: listIn(reply.items).map((region) => digest(toLocationEntries(region))),
        nextPageToken: reply.nextPageToken || undefined,
      };
    },
  };
}

function toLocationEntries(region: Region | null): LocationEntries {
  if (typeof region?.name !== 'string') throw new Fault('bad-reply', 'A region has no name.');
  const warning = region.quotaStatusWarning;
  return {
    location: region.name,
    entries: listIn(region.quotas),
    warning: warning ? warning.message || warning.code || 'a quota status warning' : undefined,
  };
}

function listIn<T>(field: T[] | null | undefined): T[] {
  if (field && !Array.isArray(field)) throw new Fault('bad-reply', 'A list is not a list.');
  return field ?? [];
}
