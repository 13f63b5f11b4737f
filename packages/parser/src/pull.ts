import type { Chunk } from "./session.ts";

/** Any kind of source behind one face. */
export interface Puller {
  next(): Promise<{ done?: boolean; value?: Chunk }> | IteratorResult<Chunk>;
  /** Lets go of a source that was not read to its end. */
  release(reason: unknown): unknown;
}

/** The part of a request to a Node server that is used. */
interface Upload {
  iterator(options: { destroyOnReturn: false }): AsyncIterator<Chunk>;
  resume(): unknown;
}

export function pull(source: unknown): Puller {
  const sequence = Object(typeof source === "string" || ArrayBuffer.isView(source) ? undefined : source);
  if (typeof sequence.getReader === "function") return pullWeb(sequence.getReader());
  if (typeof sequence.method === "string" && typeof sequence.iterator === "function")
    return pullUpload(sequence);
  const iterator: Iterator<Chunk> | AsyncIterator<Chunk> =
    sequence[Symbol.asyncIterator]?.() ?? sequence[Symbol.iterator]?.() ?? [source].values();
  return {
    next: () => iterator.next(),
    release() {
      // A Node stream that was never read has nobody to hear that its file is missing.
      sequence.on?.("error", () => {});
      // Its iterator lets go only once its pending read has settled.
      sequence.destroy?.();
      return iterator.return?.();
    },
  };
}

function pullWeb(reader: ReadableStreamDefaultReader<Chunk>): Puller {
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

/** Destroying a request takes its socket along, so the rest is discarded instead, and the handler can answer. */
function pullUpload(request: Upload): Puller {
  const iterator = request.iterator({ destroyOnReturn: false });
  return {
    next: () => iterator.next(),
    async release() {
      await iterator.return?.();
      request.resume();
    },
  };
}
