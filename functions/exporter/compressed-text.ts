import { once } from 'node:events';
import { Readable } from 'node:stream';
import { constants, createGunzip, createGzip } from 'node:zlib';

/** Each chunk is a round trip to the thread pool, so these are larger than zlib's default. */
const PLAIN_CHUNK_BYTES = 128 * 1024;

/** Text that is kept only as one gzip member. A large estate's is too long for a string. */
export class CompressedText {
  plainBytes = 0;
  gzippedBytes = 0;
  readonly #chunks: Buffer[] = [];
  readonly #gzip;

  /** `fast` suits text that will be compressed again. */
  constructor({ fast = false } = {}) {
    const level = fast ? constants.Z_BEST_SPEED : constants.Z_DEFAULT_COMPRESSION;
    this.#gzip = createGzip({ level }).on('data', (chunk: Buffer) => {
      this.#chunks.push(chunk);
      this.gzippedBytes += chunk.length;
    });
  }

  /** Texts keep the order of the calls. Resolves once this one is compressed. */
  append(text: string | Buffer): Promise<void> {
    const bytes = typeof text === 'string' ? Buffer.from(text) : text;
    this.plainBytes += bytes.length;
    return new Promise((resolve, reject) => {
      this.#gzip.write(bytes, (error) => (error ? reject(error) : resolve()));
    });
  }

  /** Comes before any reading. */
  async end(): Promise<this> {
    await once(this.#gzip.end(), 'end');
    return this;
  }

  gzipped(): Readable {
    return Readable.from(this.#chunks, { objectMode: false });
  }

  /** Decompresses no faster than it is read. */
  plain(): Readable {
    return this.gzipped().pipe(createGunzip({ chunkSize: PLAIN_CHUNK_BYTES }));
  }
}
