import { apiError, invalidArgument } from '../api-error.js';
import { type QuotaInfo, serviceOf } from '../api-shapes.js';
import { findProject, type Project, projectIdOf, projectNumber } from '../estate.js';
import { cachedIfFrozen } from '../frozen.js';
import type { Call } from '../gateway.js';
import { forbidden } from '../google-errors.js';
import { groupBy } from '../group-by.js';
import type { Settings } from '../options.js';
import { type PageRequest, pageOf } from '../paging.js';
import type { GrpcApi } from '../transport/grpc.js';
import { encode } from '../transport/protos.js';
import { words } from '../words.js';

const PACKAGE = 'google.api.cloudquotas.v1';
const NAME = /^projects\/([^/]+)\/locations\/global\/services\/([^/]+)(?:\/quotaInfos\/([^/]+))?$/;
const DEFAULT_PAGE_SIZE = 100;
const MAX_PAGE_SIZE = 500;

/** Services that exist even in a project that has no quota or series of theirs. */
const WELL_KNOWN_SERVICES = words(`aiplatform artifactregistry bigquery cloudbuild cloudfunctions
  cloudkms cloudquotas cloudresourcemanager compute container dataflow dns file generativelanguage iam
  logging monitoring pubsub redis run secretmanager spanner sqladmin storage`).map(
  (name) => `${name}.googleapis.com`,
);

const byService = cachedIfFrozen((infos: readonly QuotaInfo[]) =>
  groupBy(infos, ({ service }) => service),
);

const isKnown = (service: string, { builtin = [] }: Project): boolean =>
  WELL_KNOWN_SERVICES.includes(service) ||
  builtin.some(({ type, resource }) => (resource.labels.service ?? serviceOf(type)) === service);

export function cloudQuotasApi(settings: Settings): GrpcApi {
  function parse(name: string, expectsId: boolean) {
    const [, reference = '', service = '', quotaId] = NAME.exec(name) ?? [];
    const target = reference ? projectIdOf(settings.estate, reference) : name;

    function lookUp(call: Call): { number: string; infos: QuotaInfo[] } {
      if (!reference || expectsId !== Boolean(quotaId)) {
        throw invalidArgument(`Invalid resource name "${name}".`);
      }
      const project = findProject(settings.estate, target);
      if (!project) throw forbidden(call);
      const infos = byService(project.quotaInfos ?? []).get(service);
      if (!infos && !isKnown(service, project))
        throw invalidArgument(`Unknown service "${service}".`);
      return { number: projectNumber(project), infos: infos ?? [] };
    }
    return { facts: { target, service, quotaId }, lookUp };
  }

  function list(request: PageRequest & { parent?: string }): Call<object> {
    const { facts, lookUp } = parse(request.parent ?? '', false);
    return {
      method: 'cloudquotas.quotaInfos.list',
      ...facts,
      answer() {
        const { number, infos } = lookUp(this);
        const sized = { ...request, pageSize: request.pageSize || DEFAULT_PAGE_SIZE };
        const page = pageOf(infos, sized, Math.min(settings.pageSize, MAX_PAGE_SIZE));
        return encodePage(page.items, page.nextPageToken, number);
      },
    };
  }

  function get({ name = '' }: { name?: string }): Call<object> {
    const { facts, lookUp } = parse(name, true);
    return {
      method: 'cloudquotas.quotaInfos.get',
      ...facts,
      answer() {
        const { number, infos } = lookUp(this);
        const info = infos.find(({ quotaId }) => quotaId === facts.quotaId);
        if (!info) throw apiError('NOT_FOUND', `Resource '${name}' was not found`);
        return named(info, number);
      },
    };
  }

  return {
    [`${PACKAGE}.CloudQuotas/ListQuotaInfos`]: list,
    [`${PACKAGE}.CloudQuotas/GetQuotaInfo`]: get,
  };
}

const named = (info: QuotaInfo, number: string): QuotaInfo => ({
  ...info,
  name: `projects/${number}/locations/global/services/${info.service}/quotaInfos/${info.quotaId}`,
});

const encodeList = (fields: object): Buffer => encode(`${PACKAGE}.ListQuotaInfosResponse`, fields);

/** A list of this one entry, by the length of the project number in its name. */
const encodings = cachedIfFrozen((_: QuotaInfo) => new Map<number, Buffer>());

/**
 * Encoding a list of 1 MB for each project would make the sandbox the slow side of a benchmark.
 * Encoded lists join into one list, so each entry is encoded once and its project number replaced.
 */
function encodePage(infos: QuotaInfo[], nextPageToken: string | undefined, number: string): Buffer {
  const entries = infos.map((info) => {
    const byLength = encodings(info);
    const entry = byLength.get(number.length) ?? encodeList({ quotaInfos: [named(info, number)] });
    byLength.set(number.length, entry);
    // The name is the first field. The entry can be changed in place, since `concat` copies it.
    entry.write(number, entry.indexOf('projects/') + 'projects/'.length);
    return entry;
  });
  return Buffer.concat([...entries, encodeList({ nextPageToken })]);
}
