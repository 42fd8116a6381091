import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import {
  fromJSON,
  type MessageTypeDefinition,
  type PackageDefinition,
  type ServiceDefinition,
} from '@grpc/proto-loader';

export interface Timestamp {
  seconds?: string | number;
  nanos?: number;
}

export const toMillis = ({ seconds = 0, nanos = 0 }: Timestamp): number =>
  Number(seconds) * 1000 + nanos / 1e6;

/** To the microsecond, which is all that a double holds of a time in this century. */
export function toTimestamp(millis: number): Timestamp {
  const micros = Math.round(millis * 1000);
  const seconds = Math.floor(micros / 1e6);
  return { seconds, nanos: (micros - seconds * 1e6) * 1000 };
}

/** JSON writes a duration as "1.5s". */
export const toDuration = (text: string): Timestamp => toTimestamp(Number.parseFloat(text) * 1000);

let definitions: PackageDefinition | undefined;

/** The clients' own protocol files, so that the two ends cannot drift apart. */
function load(): PackageDefinition {
  const { resolve } = createRequire(import.meta.url);
  const files = [
    resolve('@google-cloud/monitoring/build/protos/protos.json'),
    resolve('@google-cloud/resource-manager/build/protos/protos.json'),
    resolve('@google-cloud/pubsub/build/protos/protos.json'),
    resolve('@google-cloud/cloudquotas/build/protos/protos.json'),
    // The error details, which google-gax ships but does not export.
    join(dirname(resolve('google-gax')), '../protos/status.json'),
  ];
  const packages = files.map((file) =>
    fromJSON(JSON.parse(readFileSync(file, 'utf8')), { longs: String, enums: String }),
  );
  return Object.assign({}, ...packages);
}

function definition(name: string): unknown {
  definitions ??= load();
  return definitions[name];
}

export const serviceNamed = (name: string) => definition(name) as ServiceDefinition;

export function encode(typeName: string, fields: object): Buffer {
  const type = definition(typeName) as MessageTypeDefinition<object, object> | undefined;
  if (!type) throw new Error(`No message type ${typeName}`);
  return type.serialize(fields);
}
