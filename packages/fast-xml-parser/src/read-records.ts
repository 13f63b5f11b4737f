import type { Receiver } from "@x/receiver-core";
import { type RecordOptions, RecordReceiver } from "./record-receiver.ts";

/**
 * Runs a source into a {@link RecordReceiver} and yields its records: `readRecords((out) => parse(stream, out))`.
 * The loop gets the source's failure, and leaving it stops the source.
 */
export async function* readRecords<Value = unknown>(
  source: (receiver: Receiver) => Promise<void>,
  options?: RecordOptions,
): AsyncGenerator<Value, void> {
  const records = new RecordReceiver<Value>(options);
  const reading = source(records);
  reading.catch((error) => records.abort(error));
  yield* records;
  await reading;
}
