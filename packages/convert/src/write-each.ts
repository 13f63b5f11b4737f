import { type ByteWriter, Escapes } from "@x/receiver-core/output";

export const VERBATIM: Escapes = /* @__PURE__ */ new Escapes({});
export const NEWLINE = 0x0a;

/** So many bytes are written before the destination is waited for. */
const BLOCK_SIZE = 64 * 1024;

export type Records<Value> = Iterable<Value> | AsyncIterable<Value>;

/** Writes records at the destination's pace, and ends it. If they fail, those that came before still go out. */
export async function writeEach<Value>(
  records: Records<Value>,
  out: ByteWriter,
  write: (record: Value) => void,
): Promise<void> {
  let drainedAt = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;
  // Records go out in blocks, yet none waits for input that is slow to come.
  const flush = async (): Promise<void> => {
    timer = undefined;
    try {
      await out.drain();
    } catch (error) {
      failure = { error };
    }
  };
  let failure: { readonly error: unknown } | undefined;
  try {
    for await (const record of records) {
      if (failure) throw failure.error;
      write(record);
      timer ??= setTimeout(flush);
      if (out.byteCount - drainedAt < BLOCK_SIZE) continue;
      drainedAt = out.byteCount;
      await out.drain();
    }
    if (failure) throw failure.error;
  } catch (error) {
    clearTimeout(timer);
    await flush();
    out.abort(error);
    throw error;
  } finally {
    clearTimeout(timer);
  }
  out.close();
  await out.drain();
}
