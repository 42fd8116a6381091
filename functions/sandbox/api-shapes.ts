// Resources in the form of Google's JSON replies, so that an estate can hold recorded ones.

export type Labels = Record<string, string>;

export interface MetricDescriptor {
  type: string;
  metricKind: string;
  valueType: 'INT64' | 'DOUBLE' | 'BOOL' | 'STRING' | 'DISTRIBUTION';
  labels?: { key: string }[];
  monitoredResourceTypes?: string[];
  unit?: string;
  /** Durations such as `60s`. A generated point is not visible until `ingestDelay` has passed. */
  metadata?: { samplePeriod?: string; ingestDelay?: string };
}

export interface DimensionsInfo {
  dimensions?: Labels;
  /** A limit of 0 has no `value`. */
  details?: { value?: string };
  applicableLocations?: readonly string[];
}

export interface QuotaInfo {
  /** Replaced by the name that it has in the project that serves it. */
  name?: string;
  service: string;
  metric: string;
  quotaId: string;
  containerType?: string;
  dimensions?: readonly string[];
  dimensionsInfos?: readonly DimensionsInfo[];
  /** `minute`, `day` or like `100 seconds`. An allocation quota has none. */
  refreshInterval?: string;
  isConcurrent?: boolean;
  isFixed?: boolean;
  isPrecise?: boolean;
  metricDisplayName?: string;
  quotaDisplayName?: string;
  metricUnit?: string;
  quotaIncreaseEligibility?: { isEligible?: boolean; ineligibilityReason?: string };
}

export interface QuotaPreference {
  name: string;
  service: string;
  quotaId: string;
  dimensions?: Labels;
  quotaConfig: {
    preferredValue?: string;
    grantedValue?: string;
    stateDetail?: string;
    traceId?: string;
    annotations?: Labels;
    requestOrigin?: 'CLOUD_CONSOLE' | 'AUTO_ADJUSTER';
  };
  reconciling?: boolean;
  justification?: string;
  etag?: string;
  createTime?: string;
  updateTime?: string;
}

export interface QuotaAdjusterSettings {
  name?: string;
  enablement: 'ENABLED' | 'DISABLED';
  inherited?: boolean;
  inheritedFrom?: string;
  etag?: string;
  updateTime?: string;
}

/** The service of a metric such as `iam.googleapis.com/quota/service-account-count`. */
export const serviceOf = (metric: string): string => metric.replace(/\/.*/, '');
