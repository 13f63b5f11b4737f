import type { Writable } from "node:stream";
import { type Location, type Receiver, Sink, unexpandedEntityError } from "@x/receiver-core";
import { ByteWriter, type Destination, Escapes } from "@x/receiver-core/output";

export interface JsonFlags {
  readonly preserveOrder?: boolean;
  readonly maxRecordSize?: number;
}

const VERBATIM = new Escapes({});
const NEWLINE = 0x0a;

/** Writes each top-level element that `read` sends as a line of JSON. */
export async function printJson(
  read: (out: Receiver) => Promise<void>,
  stream: Writable,
  flags: JsonFlags,
): Promise<void> {
  const { LOSSLESS_OPTIONS, readRecords } = await import("@x/fast-xml-parser");
  const { preserveOrder = false, maxRecordSize } = flags;
  const out = new ByteWriter(stream);
  let isFlushDue = false;
  // Records of one chunk go out in one write, yet none waits for input that is slow to come.
  let flushed: Promise<void> | undefined;
  const flush = (): void => {
    isFlushDue = false;
    flushed = out.drain();
    flushed?.catch(() => {});
  };
  try {
    for await (const record of readRecords(read, {
      parserOptions: { ...LOSSLESS_OPTIONS, preserveOrder },
      maxRecordSize,
    })) {
      await flushed;
      out.string(JSON.stringify(Array.isArray(record) ? record[0] : record), VERBATIM);
      out.byte(NEWLINE);
      if (!isFlushDue) setImmediate(flush);
      isFlushDue = true;
    }
  } finally {
    await out.drain();
  }
}

/** Writes the text of each top-level element, and a newline. */
export class TextPrinter extends Sink {
  readonly #out: ByteWriter;
  #depth = 0;

  constructor(destination: Destination) {
    super();
    this.#out = new ByteWriter(destination);
  }

  override startElement(): void {
    this.#depth++;
  }

  override endElement(): void {
    if (--this.#depth === 0) this.#out.byte(NEWLINE);
  }

  override characters(text: string): void {
    this.#out.text(text, VERBATIM);
  }

  override entityReference(name: string, location?: Location): void {
    throw unexpandedEntityError(name, location);
  }

  override drain(): Promise<void> | undefined {
    return this.#out.drain();
  }
}
