import type { protos } from '@google-cloud/cloudquotas';
import type { ApisOf, QuotaInfo } from './apis.js';
import type { Connection } from './connection.js';
import { gaxOptions, lazyClient, throwAsCallError } from './grpc.js';
import { preferenceCalls } from './quota-preferences.js';

type InfoMessage = protos.google.api.cloudquotas.v1.IQuotaInfo;

/** Each page counts against 1,200 reads a minute, so pages are as large as Google will make them. */
const PAGE_SIZE = 1000;

export function cloudQuotasAdapter(connection: Connection): ApisOf<'cloudquotas'> {
  const cloudQuotas = lazyClient(
    connection,
    async () =>
      (await import('@google-cloud/cloudquotas/build/src/v1/cloud_quotas_client.js'))
        .CloudQuotasClient,
  );

  const adjuster = lazyClient(
    connection,
    async () =>
      (
        await import(
          '@google-cloud/cloudquotas/build/src/v1/quota_adjuster_settings_manager_client.js'
        )
      ).QuotaAdjusterSettingsManagerClient,
  );

  return {
    ...preferenceCalls(cloudQuotas),

    async 'cloudquotas.quotaAdjusterSettings.get'({ project }, options) {
      const client = await adjuster();
      const name = `projects/${project}/locations/global/quotaAdjusterSettings`;
      const [{ enablement, inheritedFrom }] = await client
        .getQuotaAdjusterSettings({ name }, gaxOptions(options))
        .catch(throwAsCallError);
      return {
        isEnabled: enablement === 'ENABLED' ? true : enablement === 'DISABLED' ? false : undefined,
        inheritedFrom: inheritedFrom?.includes('/') ? inheritedFrom : undefined,
      };
    },

    async 'cloudquotas.quotaInfos.list'({ project, service, pageToken }, options) {
      const client = await cloudQuotas();
      const request = { parent: serviceName(project, service), pageSize: PAGE_SIZE, pageToken };
      const [found, next] = await client
        .listQuotaInfos(request, gaxOptions(options))
        .catch(throwAsCallError);
      return { items: found.map(toQuotaInfo), nextPageToken: next?.pageToken || undefined };
    },

    async 'cloudquotas.quotaInfos.get'({ project, service, quotaId }, options) {
      const client = await cloudQuotas();
      const name = `${serviceName(project, service)}/quotaInfos/${quotaId}`;
      const [found] = await client
        .getQuotaInfo({ name }, gaxOptions(options))
        .catch(throwAsCallError);
      return toQuotaInfo(found);
    },
  };
}

function serviceName(project: string, service: string): string {
  return `projects/${project}/locations/global/services/${service}`;
}

/** "Not eligible" with no reason looks the same as a field left empty, so Google gets to decide. */
function ineligibilityOf({ quotaIncreaseEligibility }: InfoMessage): string | undefined {
  const { isEligible, ineligibilityReason: reason } = quotaIncreaseEligibility ?? {};
  return isEligible || !reason || reason === 'INELIGIBILITY_REASON_UNSPECIFIED'
    ? undefined
    : `${reason}`;
}

function toQuotaInfo(info: InfoMessage): QuotaInfo {
  return {
    quotaId: info.quotaId ?? '',
    metric: info.metric ?? '',
    isOfProject: info.containerType !== 'FOLDER' && info.containerType !== 'ORGANIZATION',
    refreshInterval: info.refreshInterval || undefined,
    isConcurrent: info.isConcurrent ?? false,
    isFixed: info.isFixed ?? false,
    ineligibility: ineligibilityOf(info),
    requestUri: info.serviceRequestQuotaUri || undefined,
    dimensions: info.dimensions ?? [],
    values: (info.dimensionsInfos ?? []).map(({ dimensions, details, applicableLocations }) => ({
      dimensions: dimensions ?? {},
      locations: applicableLocations ?? [],
      // Empty details are a limit of 0.
      value: details ? Number(details.value ?? 0) : undefined,
    })),
  };
}
