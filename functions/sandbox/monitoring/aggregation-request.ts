import { invalidArgument } from '../api-error.js';
import { type Timestamp, toMillis } from '../transport/protos.js';
import { ALIGNERS, type Aligner, NUMERIC, REDUCERS } from './aligners.js';
import { type Field, parseField } from './filter.js';
import type { SeriesHeader } from './series.js';

const MIN_PERIOD_MS = 60_000;
const MAX_PERIOD_MS = 104 * 7 * 86_400_000;

interface AggregationMessage {
  alignmentPeriod?: Timestamp;
  perSeriesAligner?: string;
  crossSeriesReducer?: string;
  groupByFields?: string[];
}

export interface AggregationRequest {
  aggregation?: AggregationMessage;
  secondaryAggregation?: AggregationMessage;
}

type MetricShape = Pick<SeriesHeader, 'metricKind' | 'valueType'>;

/** One valid aggregation, with the kind and value type of its result. */
export interface Stage extends MetricShape {
  aligner: Aligner;
  periodMs: number;
  reducer?: (typeof REDUCERS)[string];
  groupBy: Field[];
}

/** Checks a request's aggregations against the metric, whether or not it has data. */
export function parseAggregations(request: AggregationRequest, metric: MetricShape): Stage[] {
  const { aggregation, secondaryAggregation } = request;
  if (secondaryAggregation && !aggregation) {
    throw invalidArgument('Field secondaryAggregation may only be specified with aggregation.');
  }
  const first = parseStage('aggregation', aggregation ?? {}, metric);
  const second = parseStage('secondaryAggregation', secondaryAggregation ?? {}, first ?? metric);
  return [first, second].filter((stage) => stage !== undefined);
}

function parseStage(name: string, message: AggregationMessage, input: MetricShape) {
  const { perSeriesAligner = 'ALIGN_NONE', crossSeriesReducer = 'REDUCE_NONE' } = message;
  const invalid = (field: string, value: string, reason: string): Error =>
    invalidArgument(`Field ${name}.${field} had an invalid value of "${value}": ${reason}`);
  const badAligner = (reason: string) => invalid('perSeriesAligner', perSeriesAligner, reason);
  const badReducer = (reason: string) => invalid('crossSeriesReducer', crossSeriesReducer, reason);
  const doesNotApply = ({ metricKind, valueType }: MetricShape): string =>
    `cannot be applied to metrics with kind ${metricKind} and value type ${valueType}.`;

  const reduces = crossSeriesReducer !== 'REDUCE_NONE';
  if (perSeriesAligner === 'ALIGN_NONE') {
    if (reduces) throw badAligner('An aligner must be specified if a reducer is.');
    return undefined;
  }
  const periodMs = toMillis(message.alignmentPeriod ?? {});
  if (periodMs < MIN_PERIOD_MS || periodMs > MAX_PERIOD_MS) {
    const reason = 'The alignment period must be at least 60 seconds and at most 104 weeks.';
    throw invalid('alignmentPeriod', `${periodMs / 1000}s`, reason);
  }

  const aligner = ALIGNERS[perSeriesAligner];
  if (!aligner || input.metricKind === 'CUMULATIVE' || input.valueType === 'DISTRIBUTION') {
    throw badAligner('The sandbox does not implement this aligner for this metric.');
  }
  if (!aligner.kinds.includes(input.metricKind) || !aligner.valueTypes.includes(input.valueType)) {
    throw badAligner(`The aligner ${doesNotApply(input)}`);
  }
  const { resultKind: metricKind = input.metricKind, resultType: valueType = input.valueType } =
    aligner;
  const stage: Stage = { aligner, periodMs, metricKind, valueType, groupBy: [] };
  if (!reduces) return stage;

  const reducer = REDUCERS[crossSeriesReducer];
  if (!reducer) throw badReducer('The sandbox does not implement this reducer.');
  if (!NUMERIC.includes(valueType)) throw badReducer(`The reducer ${doesNotApply(stage)}`);
  const groupBy = (message.groupByFields ?? []).map((text) => {
    const field = parseField(text);
    if (!field) throw invalid('groupByFields', text, 'It must name a metric or resource label.');
    return field;
  });
  return { ...stage, reducer, groupBy };
}
