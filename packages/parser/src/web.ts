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
  // A transformer cannot wait for its reader inside a chunk. So the output goes through a plain stream, whose
  // writes do wait, and the parser becomes that stream's writable side.
  const sides: { error(reason: unknown): void }[] = [];
  const stream = new TransformStream<Chunk, Uint8Array>({
    start: (controller) => void sides.push(controller),
  });
  const writer = stream.writable.getWriter();
  const { signal } = options;
  let written: Promise<void> | undefined;
  const output = (bytes: Uint8Array): Promise<void> => {
    written = writer.write(bytes);
    written.catch(() => {});
    return written;
  };
  const parser = new XmlParser(build(output), options);
  const onAbort = (): void => fail(signal?.reason);
  const fail = (reason: unknown): void => {
    signal?.removeEventListener("abort", onAbort);
    parser.abort(reason);
    for (const side of sides) side.error(reason);
  };
  const step = async (work: Promise<void>): Promise<void> => {
    try {
      await work;
      await written;
    } catch (error) {
      fail(error);
      throw error;
    }
  };
  const writable = new WritableStream<Chunk>({
    start: (controller) => void sides.push(controller),
    write: (chunk) => step(parser.writeAsync(chunk)),
    async close() {
      await step(parser.endAsync());
      signal?.removeEventListener("abort", onAbort);
      await writer.close();
    },
    abort: fail,
  });
  writer.closed.catch(fail);
  signal?.addEventListener("abort", onAbort);
  if (signal?.aborted) onAbort();
  return Object.defineProperty(stream, "writable", { value: writable });
}
