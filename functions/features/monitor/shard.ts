import * as z from 'zod';
import { ConfigError } from '../../config/error.js';
import { toConfig } from '../../config/payload.js';
import type { Config } from '../../config/schema.js';
import type { Target } from '../../inventory/targets.js';
import type { Trace } from '../../run/cloud-logging.js';

/** Part of a large run, as a message on the function's own topic. */
export interface Shard {
  /** The trigger's publish time, which all points of the run share. */
  readonly time: number;
  readonly trace?: Trace;
  readonly config: Config;
  readonly targets: readonly Target[];
}

/** No payload has this key. Its value is the version of the format. */
const MARKER = 'quota_monitor_shard';

const messageSchema = z.object({
  [MARKER]: z.literal(1),
  time: z.number(),
  trace: z.object({ traceId: z.string(), spanId: z.string().optional() }).optional(),
  config: z.record(z.string(), z.unknown()),
  targets: z.array(
    z.object({ id: z.string(), named: z.boolean().optional(), owner: z.string().optional() }),
  ),
});

export function encodeShard({ time, trace, config, targets }: Shard): Buffer {
  // Discovery is done, and its lists can be long.
  const { discovery_root, projects, exclude_projects, project_labels, ...rest } = config;
  return Buffer.from(JSON.stringify({ [MARKER]: 1, time, trace, config: rest, targets }));
}

/** Undefined when the message is no shard. */
export function decodeShard(data: Buffer): Shard | undefined {
  if (!data.subarray(0, 100).includes(`"${MARKER}"`)) return undefined;
  let message: z.output<typeof messageSchema>;
  try {
    message = messageSchema.parse(JSON.parse(data.toString()));
  } catch (cause) {
    throw new ConfigError('The shard is damaged, or from a newer version.', { cause });
  }
  return { ...message, config: toConfig(message.config) };
}
