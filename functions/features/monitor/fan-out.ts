import { MAX_MESSAGE_BYTES } from '../../config/jsonc.js';
import { CallError, toCallError } from '../../google/error.js';
import type { Target } from '../../inventory/targets.js';
import type { Run } from '../../run/run.js';
import type { Job } from './job.js';
import { encodeShard } from './shard.js';

const PROJECTS_PER_SHARD = 500;

/** The event holds the message in base64, inside an envelope. */
const MAX_SHARD_BYTES = MAX_MESSAGE_BYTES * 0.7;

/**
 * Keeps a run's first projects and publishes the rest as they are discovered. Without a topic, or
 * when a shard cannot be published, the projects are read here.
 */
export class FanOut {
  shards = 0;
  readonly #topic: string | undefined;
  readonly #publishing: Promise<void>[] = [];
  #kept = 0;
  #next: Target[] = [];

  constructor(
    private readonly run: Run,
    private readonly job: Job,
    private readonly readHere: (target: Target) => void,
  ) {
    // A dry run publishes nothing, so that its one summary has the whole count and cost.
    this.#topic = job.config.dry_run ? undefined : job.topic;
  }

  add(target: Target): void {
    if (!this.#topic || this.#kept < PROJECTS_PER_SHARD) {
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
    if (!this.#topic || this.#next.length === 0) return;
    this.#publishing.push(this.#publish(this.#topic, this.#next));
    this.#next = [];
  }

  async #publish(topic: string, targets: readonly Target[]): Promise<void> {
    const { google, deadlines, failures } = this.run;
    const { time, trace, config } = this.job;
    try {
      const data = encodeShard({ time, trace, config, targets });
      if (data.length > MAX_SHARD_BYTES) {
        throw new CallError(
          'rejected',
          `A shard of ${data.length} bytes is too large to deliver.`,
          { operation: 'pubsub.publish' },
        );
      }
      // Worth doing even when reading has to stop: a shard gets a time limit of its own.
      await google.until(deadlines.writing).call('pubsub.publish', { topic, data });
      this.shards++;
    } catch (error) {
      failures.record({ step: 'publish', subject: topic, error: toCallError(error) });
      for (const target of targets) this.readHere(target);
    }
  }
}
