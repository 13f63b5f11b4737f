import { XmlError } from "@x/receiver-core";

/** Where a table's rows wait until all its columns are known, such as a temporary file. */
export interface Spool {
  /** The bytes are its own to keep. If it returns a promise, the source waits for that. */
  write(bytes: Uint8Array): unknown;
  /** All that was written, cut in any way. A chunk is done with when the next is asked for. */
  read(): Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
}

const MAX_IN_MEMORY = 64 * 1024 * 1024;

export function memorySpool(): Spool {
  const chunks: Uint8Array[] = [];
  let size = 0;
  return {
    write(bytes) {
      size += bytes.length;
      if (size > MAX_IN_MEMORY)
        throw new XmlError(
          "XML_BUFFER_LIMIT",
          "the rows are over 64 MiB; give the table a `spool` to keep them in",
        );
      chunks.push(bytes);
    },
    read: () => chunks,
  };
}
