import { createRequire } from 'node:module';
import type { protos } from '@google-cloud/monitoring';
import type { protobuf } from 'google-gax';
import { lazy } from './connection.js';
import type { CallError } from './error.js';
import { detailWith, fromGrpcError, type GrpcError, gax, httpStatusOf } from './grpc.js';

type WriteSummary = protos.google.monitoring.v3.ICreateTimeSeriesSummary;

export interface WriteError {
  readonly message: string;
  /** The error taken as a whole. */
  readonly error: CallError;
  /** Only a partial failure has one. The statuses are HTTP's. */
  readonly summary?: { readonly storedCount: number; readonly statuses: readonly number[] };
}

const SUMMARY_TYPE = 'google.monitoring.v3.CreateTimeSeriesSummary';

const summaryType = lazy(async () => {
  const json: protobuf.INamespace = createRequire(import.meta.url)(
    '@google-cloud/monitoring/build/protos/protos.json',
  );
  return (await gax()).protobuf.Root.fromJSON(json).lookupType(SUMMARY_TYPE);
});

export async function toWriteError(error: GrpcError): Promise<WriteError> {
  // This decodes Google's common details, and leaves Monitoring's own packed.
  (await gax()).GoogleError.parseGRPCStatusDetails(error);
  const whole = { message: error.details || error.message, error: fromGrpcError(error) };
  const packed = detailWith<Uint8Array>(error, 'value');
  if (!packed || !detailWith<string>(error, 'type_url')?.endsWith(SUMMARY_TYPE)) return whole;

  const { successPointCount, errors } = (await summaryType()).decode(packed) as WriteSummary;
  const statuses = (errors ?? []).map(({ status }) => httpStatusOf(status?.code ?? error.code));
  return { ...whole, summary: { storedCount: successPointCount ?? 0, statuses } };
}
