import type { Receiver } from "@x/receiver-core";
import { Driver } from "./driver.ts";
import type { ParserOptions } from "./options.ts";
import { pull } from "./pull.ts";
import type { Chunk } from "./session.ts";

/** What {@link parse} reads. A string is the document itself, never a path. */
export type Source =
  Chunk | Iterable<Chunk> | AsyncIterable<Chunk> | ReadableStream<Uint8Array> | ReadableStream<string>;

/**
 * Parses a whole source into `receiver`, at the pace that it drains. Resolves once the receiver is closed and
 * drained. On any failure the receiver is aborted and the source is released.
 */
export async function parse(source: Source, receiver: Receiver, options: ParserOptions = {}): Promise<void> {
  const puller = pull(source);
  let driver: Driver | undefined;
  let isReading = false;
  try {
    driver = new Driver(receiver, options);
    // The receiver is opened first, so that it is aborted even if the first read fails.
    driver.write(new Uint8Array());
    for (;;) {
      isReading = true;
      const { done, value } = await driver.waitForInput(Promise.resolve(puller.next()));
      isReading = false;
      if (done) break;
      await driver.writeAsync(value as Chunk);
    }
    await driver.endAsync();
  } catch (error) {
    driver?.abort(error);
    const released = (async () => puller.release(error))().catch(() => {});
    // A source that was interrupted may be stuck in its read, and would never answer.
    if (!isReading && !options.signal?.aborted) await released;
    throw error;
  }
}
