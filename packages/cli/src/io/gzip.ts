import { pipeline, Writable } from "node:stream";
import { createGzip } from "node:zlib";

/** A stream that has ended only once `sink` has. */
export function gzipInto(sink: Writable, onWrite: (bytes: Uint8Array) => void): Writable {
  const gzip = createGzip();
  let finished: ((error?: Error | null) => void) | undefined;
  const front = new Writable({
    write(bytes, _encoding, done) {
      onWrite(bytes);
      gzip.write(bytes, done);
    },
    final(done) {
      finished = done;
      gzip.end();
    },
  });
  pipeline(gzip, sink, (error) => (finished ? finished(error) : front.destroy(error ?? undefined)));
  return front;
}
