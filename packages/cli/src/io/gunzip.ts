import { createGunzip } from "node:zlib";
import { Failure, messageOf } from "../system/failure.ts";

/**
 * Inflates `chunks`. It asks for the next only when the last is used up: a stream would read ahead, and then wait
 * for a pipe's writer even after the job is done.
 */
export async function* gunzip(
  chunks: AsyncIterable<Uint8Array>,
  name: string,
  chunkSize: number,
): AsyncGenerator<Uint8Array, void> {
  const inflater = createGunzip({ chunkSize });
  let wake = (): void => {};
  for (const event of ["readable", "end", "error"]) inflater.on(event, () => wake());

  /** What comes out until `isDone`, or until the data ends or fails. */
  async function* inflated(isDone: () => boolean): AsyncGenerator<Uint8Array, void> {
    for (;;) {
      const bytes: Buffer | null = inflater.read();
      if (bytes) yield bytes;
      else if (inflater.errored) throw damaged(name, inflater.errored);
      else if (isDone() || inflater.readableEnded) return;
      else
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
    }
  }

  try {
    for await (const chunk of chunks) {
      let isUsedUp = false;
      // A copy, since the inflater may still be at work when the source reuses its buffer for another file.
      inflater.write(Buffer.from(chunk), () => {
        isUsedUp = true;
        wake();
      });
      yield* inflated(() => isUsedUp);
      if (inflater.readableEnded) return;
    }
    inflater.end();
    yield* inflated(() => false);
  } finally {
    inflater.destroy();
  }
}

function damaged(name: string, error: Error): Failure {
  return new Failure(`${name}: the gzip data is damaged or cut short (${messageOf(error)})`);
}
