import { type Duplex, Transform } from "node:stream";
import { AsyncSession } from "./async-session.ts";
import type { ParserOptions } from "./options.ts";
import type { PipelineFactory } from "./web.ts";

/** A whole pipeline as a Node stream, for `stream.pipeline`. */
export function createDuplex(build: PipelineFactory, options: ParserOptions = {}): Duplex {
  const session = new AsyncSession(
    build((bytes) => void stream.push(bytes)),
    options,
  );
  const stream: Transform = new Transform({
    decodeStrings: false,
    signal: options.signal,
    transform: (chunk, _encoding, done) => void session.write(chunk).then(() => done(), done),
    flush: (done) => void session.end().then(() => done(), done),
    destroy(error, done) {
      session.abort(error ?? new Error("the stream was destroyed before its end"));
      done(error);
    },
  });
  return stream;
}
