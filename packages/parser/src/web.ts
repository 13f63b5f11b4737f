import type { Receiver } from "@x/receiver-core";
import { AsyncSession } from "./async-session.ts";
import type { ParserOptions } from "./options.ts";
import type { Chunk } from "./session.ts";

/** Builds a pipeline that ends in `output`: `(output) => pipe(stage, new XmlSerializer(output))`. */
export type PipelineFactory = (output: (bytes: Uint8Array) => void) => Receiver;

/** A whole pipeline as a web stream, for `pipeThrough`. */
export function createTransformStream(
  build: PipelineFactory,
  options: ParserOptions = {},
): TransformStream<Chunk, Uint8Array> {
  let session: AsyncSession;
  // `cancel` is in the Streams Standard, but not yet in TypeScript's library.
  const transformer: Transformer<Chunk, Uint8Array> & { cancel(reason: unknown): void } = {
    start(controller) {
      session = new AsyncSession(
        build((bytes) => controller.enqueue(bytes)),
        options,
      );
    },
    transform: (chunk) => session.write(chunk),
    flush: () => session.end(),
    cancel: (reason) => session.abort(reason),
  };
  return new TransformStream(transformer);
}
