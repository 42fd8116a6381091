import { randomBytes } from 'node:crypto';
import { apiError, invalidArgument } from '../api-error.js';
import type { QuotaAdjusterSettings } from '../api-shapes.js';
import { findProject, type Project, projectIdOf } from '../estate.js';
import type { Call } from '../gateway.js';
import { forbidden } from '../google-errors.js';
import type { Settings } from '../options.js';
import type { GrpcApi } from '../transport/grpc.js';
import { toTimestamp } from '../transport/protos.js';

const SERVICE = 'google.api.cloudquotas.v1.QuotaAdjusterSettingsManager';
const NAME = /^projects\/([^/]+)\/locations\/global\/quotaAdjusterSettings$/;

const NEVER_SET: QuotaAdjusterSettings = {
  enablement: 'DISABLED',
  inherited: true,
  inheritedFrom: 'default',
};

interface PatchRequest {
  quotaAdjusterSettings?: Partial<QuotaAdjusterSettings>;
  validateOnly?: boolean;
}

/** Only the setting: the adjuster itself asks for nothing here. */
export function quotaAdjusterApi(settings: Settings): GrpcApi {
  function call(
    verb: 'get' | 'patch',
    name: string,
    work: (project: Project) => QuotaAdjusterSettings,
  ): Call<object> {
    const [, reference] = NAME.exec(name) ?? [];
    return {
      method: `cloudquotas.quotaAdjusterSettings.${verb}`,
      target: reference ? projectIdOf(settings.estate, reference) : name,
      answer() {
        if (!reference) throw invalidArgument(`Invalid resource name "${name}".`);
        const project = findProject(settings.estate, this.target);
        if (!project) throw forbidden(this);
        const { updateTime, ...rest } = work(project);
        return { ...rest, name, updateTime: updateTime && toTimestamp(Date.parse(updateTime)) };
      },
    };
  }

  const get = ({ name = '' }: { name?: string }): Call<object> =>
    call('get', name, ({ quotaAdjuster = NEVER_SET }) => quotaAdjuster);

  const patch = ({ quotaAdjusterSettings: sent = {}, validateOnly }: PatchRequest): Call<object> =>
    call('patch', sent.name ?? '', (project) => {
      const { enablement, inherited, etag } = sent;
      if (etag && etag !== project.quotaAdjuster?.etag)
        throw apiError('ABORTED', 'The etag does not match the current one.');
      if (!enablement && !inherited) throw invalidArgument('Set enablement or inherited.');
      const changed = {
        ...(enablement && !inherited ? { enablement } : NEVER_SET),
        etag: randomBytes(8).toString('base64'),
        updateTime: new Date(settings.now()).toISOString(),
      };
      if (!validateOnly) project.quotaAdjuster = changed;
      return changed;
    });

  return {
    [`${SERVICE}/GetQuotaAdjusterSettings`]: get,
    [`${SERVICE}/UpdateQuotaAdjusterSettings`]: patch,
  };
}
