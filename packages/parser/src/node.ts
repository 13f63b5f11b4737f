import { type Duplex, Transform } from "node:stream";
// By the package's name, so that the build keeps the parser in one file.
import { type Chunk, type ParserOptions, type PipelineFactory, XmlParser } from "@x/parser";

export { LocalFiles, type LocalFilesOptions } from "./node/local-files.ts";

/** A whole pipeline as a Node stream, for `stream.pipeline`. */
export function createDuplex(build: PipelineFactory, options: ParserOptions = {}): Duplex {
  let full: Promise<void> | undefined;
  let resume: (() => void) | undefined;
  const output = (bytes: Uint8Array): Promise<void> | undefined => {
    if (stream.push(bytes)) return undefined;
    full ??= new Promise((resolve) => {
      resume = resolve;
    });
    return full;
  };
  const parser = new XmlParser(build(output), options);
  const stream: Transform = new Transform({
    decodeStrings: false,
    signal: options.signal,
    transform: (chunk, encoding, done) =>
      void parser.writeAsync(decoded(chunk, encoding)).then(() => done(), done),
    flush: (done) => void parser.endAsync().then(() => done(), done),
    read(size) {
      resume?.();
      full = undefined;
      Transform.prototype._read.call(this, size);
    },
    destroy(error, done) {
      parser.abort(error ?? new Error("the stream was destroyed before its end"));
      done(error);
    },
  });
  return stream;
}

/** A string that is written as hex, base64 or latin1 stands for bytes. In UTF-8 or UTF-16 it is text already. */
function decoded(chunk: Chunk, encoding: BufferEncoding): Chunk {
  return typeof chunk === "string" && !/^(utf|ucs)/i.test(encoding) ? Buffer.from(chunk, encoding) : chunk;
}
