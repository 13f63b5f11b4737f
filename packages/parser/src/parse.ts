import type { Receiver } from "@x/receiver-core";
import type { ParserOptions } from "./options.ts";
import { XmlParser } from "./parser.ts";
import type { Chunk } from "./session.ts";
import { untilAborted } from "./until-aborted.ts";

/** What {@link parse} reads. A string is the document itself, never a path. */
export type Source =
  Chunk | Iterable<Chunk> | AsyncIterable<Chunk> | ReadableStream<Uint8Array> | ReadableStream<string>;

interface Puller {
  next(): Promise<{ done?: boolean; value?: Chunk }> | IteratorResult<Chunk>;
  /** Lets go of a source that was not read to its end. */
  release(reason: unknown): unknown;
}

/**
 * Parses a whole source into `receiver`, at the pace that it drains. Resolves once the receiver is closed and
 * drained. On any failure the receiver is aborted and the source is released.
 */
export async function parse(source: Source, receiver: Receiver, options: ParserOptions = {}): Promise<void> {
  const puller = pull(source);
  let parser: XmlParser | undefined;
  try {
    parser = new XmlParser(receiver, options);
    // The receiver is opened first, so that it is aborted even if the first read fails.
    parser.write(new Uint8Array());
    for (;;) {
      const { done, value } = await untilAborted(Promise.resolve(puller.next()), options.signal);
      if (done) break;
      await parser.writeAsync(value as Chunk);
    }
    await parser.endAsync();
  } catch (error) {
    parser?.abort(error);
    const released = (async () => puller.release(error))().catch(() => {});
    // A source that the signal interrupted may be stuck in its read, and would never answer.
    if (!options.signal?.aborted) await released;
    throw error;
  }
}

function pull(source: Source): Puller {
  const sequence = Object(typeof source === "string" || ArrayBuffer.isView(source) ? undefined : source);
  if (typeof sequence.getReader === "function") {
    const reader = (source as ReadableStream<Chunk>).getReader();
    return {
      async next() {
        const result = await reader.read();
        if (result.done) reader.releaseLock();
        return result;
      },
      release(reason) {
        const cancelled = reader.cancel(reason);
        reader.releaseLock();
        return cancelled;
      },
    };
  }
  const iterator: Iterator<Chunk> | AsyncIterator<Chunk> =
    sequence[Symbol.asyncIterator]?.() ?? sequence[Symbol.iterator]?.() ?? [source].values();
  return {
    next: () => iterator.next(),
    release() {
      // A Node stream's iterator lets go only once its pending read has settled.
      sequence.destroy?.();
      return iterator.return?.();
    },
  };
}
