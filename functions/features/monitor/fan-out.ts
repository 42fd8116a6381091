import { MAX_MESSAGE_BYTES } from '../../config/jsonc.js';
import { Fault, toFault } from '../../google/error.js';
import type { Target } from '../../inventory/targets.js';
import type { Run } from '../../run/run.js';
import { encodeShard, type Shard } from './shard.js';

const PROJECTS_PER_SHARD = 500;

/** The event holds the message in base64, inside an envelope. */
const MAX_SHARD_BYTES = MAX_MESSAGE_BYTES * 0.7;

/**
 * Keeps a run's first projects and publishes the rest as they are discovered. Without a topic, or
 * when a shard cannot be published, the projects are read here.
 */
export class FanOut {
  shards = 0;
  readonly #publishing: Promise<void>[] = [];
  #kept = 0;
  #next: Target[] = [];

  constructor(
    private readonly run: Run,
    private readonly topic: string | undefined,
    private readonly trigger: Pick<Shard, 'time' | 'trace'>,
    private readonly readHere: (target: Target) => void,
  ) {}

  add(target: Target): void {
    if (!this.topic || this.#kept < PROJECTS_PER_SHARD) {
      this.#kept++;
      this.readHere(target);
    } else if (this.#next.push(target) === PROJECTS_PER_SHARD) {
      this.#cutShard();
    }
  }

  async finish(): Promise<void> {
    this.#cutShard();
    await Promise.all(this.#publishing);
  }

  #cutShard(): void {
    if (!this.topic || this.#next.length === 0) return;
    this.#publishing.push(this.#publish(this.topic, this.#next));
    this.#next = [];
  }

  async #publish(topic: string, targets: readonly Target[]): Promise<void> {
    const { caller, cloud, config, deadlines, problems } = this.run;
    const operation = 'pubsub.publish';
    try {
      const data = encodeShard({ ...this.trigger, config, targets });
      if (data.length > MAX_SHARD_BYTES) {
        throw new Fault('rejected', `A shard of ${data.length} bytes is too large to deliver.`);
      }
      // Worth doing even when reading has to stop: a shard gets a time limit of its own.
      await caller.call(operation, deadlines.writing, (options) =>
        cloud.pubsub.publish(topic, data, options),
      );
      this.shards++;
    } catch (error) {
      problems.report({ step: 'publish', operation, subject: topic, fault: toFault(error) });
      for (const target of targets) this.readHere(target);
    }
  }
}
