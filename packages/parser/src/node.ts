import { type Duplex, Transform } from "node:stream";
// By the package's name, so that the build keeps the parser in one file.
import { type ParserOptions, type PipelineFactory, XmlParser } from "@x/parser";

/** A whole pipeline as a Node stream, for `stream.pipeline`. */
export function createDuplex(build: PipelineFactory, options: ParserOptions = {}): Duplex {
  const parser = new XmlParser(
    build((bytes) => void stream.push(bytes)),
    options,
  );
  const stream: Transform = new Transform({
    decodeStrings: false,
    signal: options.signal,
    transform: (chunk, _encoding, done) => void parser.writeAsync(chunk).then(() => done(), done),
    flush: (done) => void parser.endAsync().then(() => done(), done),
    destroy(error, done) {
      parser.abort(error ?? new Error("the stream was destroyed before its end"));
      done(error);
    },
  });
  return stream;
}
