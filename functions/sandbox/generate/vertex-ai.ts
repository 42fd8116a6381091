import type { QuotaInfo } from '../api-shapes.js';
import { camelCased, MODEL_REQUESTS, modelRate } from '../builders/families.js';
import { quotaInfo } from '../builders/quota-info.js';
import { deepFreeze } from '../frozen.js';
import { words } from '../words.js';
import { POPULAR } from './catalog.js';
import { once, ordinaryUsage, type QuotaSet, wave } from './quota-set.js';
import type { Random } from './random.js';
import type { Reading } from './story.js';

const MODEL = 'gemini-pro';
const USUAL_REQUESTS = 200;
const TOKENS = 'generate_content_input_tokens_per_minute_per_base_model';
/** A daily limit on a metric whose name says "per minute", as Google has. */
const TOKEN_LIMITS = [
  {
    quotaId: 'GenerateContentInputTokensPerMinutePerRegionPerBaseModel',
    refreshInterval: 'minute',
    value: 4_000_000,
  },
  {
    quotaId: 'GenerateContentInputTokensPerDayPerRegionPerBaseModel',
    refreshInterval: 'day',
    value: 7_200_000_000,
  },
];

const metricOf = (name: string): string => `aiplatform.googleapis.com/${name}`;

const crossed = (first: string, second: string): string[] =>
  words(first).flatMap((a) => words(second).map((b) => `${a}_${b}`));

/** Made-up quotas that nobody uses, which bring the list to about 1 MB of JSON, like Google's. */
const unusedInfos = once((): QuotaInfo[] => {
  const models = crossed('gemini imagen veo embedding', 'lite flash ultra preview');
  const byModel = crossed(
    'batch cached embed evaluate ground live rank stream tune video',
    'requests input_tokens output_tokens images sessions',
  ).map((name, index) =>
    quotaInfo({
      metric: metricOf(`${name}_per_base_model`),
      quotaId: `${camelCased(name)}PerMinutePerRegionPerBaseModel`,
      refreshInterval: 'minute',
      value: index % 3 === 0 ? -1 : 0,
      overrides: models.flatMap((model, rank) =>
        POPULAR.regions.map((region) => ({
          dimensions: { base_model: model.replace('_', '-'), region },
          value: rank * 50,
        })),
      ),
    }),
  );
  const byRegion = crossed(
    `agent dataset endpoint experiment feature_store index job metadata model monitor notebook
    pipeline rag_corpus schedule tensorboard training vizier`,
    'create delete export get import list patch query search watch count concurrent',
  ).map((name, index) =>
    quotaInfo({
      metric: metricOf(name),
      quotaId: `${camelCased(name)}PerProjectPerRegion`,
      dimensions: ['region'],
      value: (index % 5) * 100,
      isFixed: index % 7 === 0 || undefined,
      refreshInterval: name.endsWith('_count') ? undefined : 'minute',
      ...(name.endsWith('_concurrent') && { refreshInterval: '10 minutes', isConcurrent: true }),
    }),
  );
  return deepFreeze([...byModel, ...byRegion]);
});

/** One model in use, by requests and by tokens. `hotspot` sets the peak of its requests. */
export function vertexAi(random: Random, location: string, hotspot?: Reading): QuotaSet {
  const { usage, limit } = hotspot ?? { usage: ordinaryUsage(random, 300), limit: 300 };
  const tokens = wave(ordinaryUsage(random, 4_000_000));
  const common = { model: MODEL, location };
  const dimensions = ['base_model', 'region'];
  return {
    builtin: [
      ...modelRate({ ...common, perMinute: wave(usage), limit }),
      // Each limit has its own copy of the usage, so a sum over `limit_name` would double it.
      ...TOKEN_LIMITS.flatMap(({ quotaId, value }) =>
        modelRate({
          ...common,
          quota: TOKENS,
          limitName: quotaId,
          perMinute: tokens,
          limit: value,
        }),
      ),
    ],
    quotaInfos: [
      ...unusedInfos(),
      ...TOKEN_LIMITS.map((one) => quotaInfo({ ...one, metric: metricOf(TOKENS), dimensions })),
      quotaInfo({
        metric: metricOf(MODEL_REQUESTS.quota),
        quotaId: MODEL_REQUESTS.limitName,
        refreshInterval: 'minute',
        value: USUAL_REQUESTS,
        overrides: [{ dimensions: { base_model: MODEL, region: location }, value: limit }],
      }),
    ],
  };
}
