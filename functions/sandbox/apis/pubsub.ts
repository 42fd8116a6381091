import { invalidArgument } from '../api-error.js';
import type { Labels } from '../api-shapes.js';
import type { Call } from '../gateway.js';
import type { Settings } from '../options.js';
import type { GrpcApi } from '../transport/grpc.js';

const MAX_MESSAGES = 1000;
const MAX_REQUEST_BYTES = 10_000_000;

export interface PublishedMessage {
  topic: string;
  data: Buffer;
  attributes: Labels;
  messageId: string;
  /** RFC 3339, as a CloudEvent carries it. */
  publishTime: string;
}

type Message = Pick<PublishedMessage, 'data' | 'attributes'>;

interface PublishRequest {
  topic?: string;
  messages?: Partial<Message>[];
}

export function pubsubApi(settings: Settings, published: PublishedMessage[]): GrpcApi {
  let lastId = 1e15;

  function publish(topic: string, message: Message): string {
    const messageId = String(++lastId);
    const publishTime = new Date(settings.now()).toISOString();
    published.push({ topic, ...message, messageId, publishTime });
    return messageId;
  }

  return {
    'google.pubsub.v1.Publisher/Publish': (request: PublishRequest): Call<object> => ({
      method: 'pubsub.publish',
      target: request.topic ?? '',
      answer() {
        const messages = (request.messages ?? []).map(
          ({ data = Buffer.alloc(0), attributes = {} }) => ({ data, attributes }),
        );
        const error = validationError(this.target, messages.map(sizeOf), settings.maxMessageBytes);
        if (error) throw invalidArgument(error);
        return { messageIds: messages.map((message) => publish(this.target, message)) };
      },
    }),
  };
}

const sizeOf = ({ data, attributes }: Message): number =>
  data.length + Buffer.byteLength(Object.entries(attributes).flat().join(''));

function validationError(
  topic: string,
  sizes: number[],
  maxMessageBytes: number,
): string | undefined {
  const tooLarge = (limit: number): string =>
    `Request payload size exceeds the limit: ${limit} bytes.`;

  if (!/^projects\/[^/]+\/topics\/[^/]+$/.test(topic)) {
    return `Invalid resource name given (name=${topic}).`;
  }
  if (sizes.length === 0 || sizes.length > MAX_MESSAGES) {
    return `The value for message_count must be between 1 and ${MAX_MESSAGES}.`;
  }
  if (sizes.includes(0)) return 'One or more messages in the publish request is empty.';
  if (Math.max(...sizes) > maxMessageBytes) return tooLarge(maxMessageBytes);
  if (sizes.reduce((sum, size) => sum + size) > MAX_REQUEST_BYTES) {
    return tooLarge(MAX_REQUEST_BYTES);
  }
  return undefined;
}
