import type { Receiver } from "@x/receiver-core";
import type { ParserOptions } from "./options.ts";
import { XmlParser } from "./parser.ts";
import type { Chunk } from "./session.ts";

/** Builds a pipeline that ends in `output`: `(output) => pipe(stage, new XmlSerializer(output))`. */
export type PipelineFactory = (output: (bytes: Uint8Array) => void) => Receiver;

/** A whole pipeline as a web stream, for `pipeThrough`. */
export function createTransformStream(
  build: PipelineFactory,
  options: ParserOptions = {},
): TransformStream<Chunk, Uint8Array> {
  let parser: XmlParser;
  // `cancel` is in the Streams Standard, but not yet in TypeScript's library.
  const transformer: Transformer<Chunk, Uint8Array> & { cancel(reason: unknown): void } = {
    start(controller) {
      parser = new XmlParser(
        build((bytes) => controller.enqueue(bytes)),
        options,
      );
    },
    transform: (chunk) => parser.writeAsync(chunk),
    flush: () => parser.endAsync(),
    cancel: (reason) => parser.abort(reason),
  };
  return new TransformStream(transformer);
}
