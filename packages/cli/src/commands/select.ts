import type { Writable } from "node:stream";
import { type Location, type Receiver, Sink, unexpandedEntityError } from "@x/receiver-core";
import { ByteWriter, Escapes } from "@x/receiver-core/output";
import { SelectFilter } from "@x/select";
import { XmlSerializer } from "@x/serializer";
import type { ReadFlags } from "../flags.ts";
import { Outputs } from "../io/outputs.ts";
import { readXml } from "../io/read.ts";
import { printResult } from "../report/print.ts";
import { explainMatches, type PathFlags } from "./matches.ts";
import { openWithProgress } from "./single-input.ts";

interface SelectFlags extends ReadFlags, PathFlags {
  readonly json?: boolean;
  readonly text?: boolean;
  readonly count?: boolean;
  readonly limit?: number;
  readonly preserveOrder?: boolean;
  readonly maxRecordSize?: number;
}

const VERBATIM = new Escapes({});
const NEWLINE = 0x0a;
const LIMIT_REACHED = Symbol("limit reached");

export async function select(path: string, file: string, flags: SelectFlags): Promise<void> {
  const read = async (destination: Receiver): Promise<void> => {
    const filter = new LimitedSelect(destination, path, {
      namespaces: flags.ns,
      limit: flags.limit,
      onLimit: stop,
    });
    const input = await openWithProgress(file);
    try {
      await readXml(input, filter, flags);
    } catch (error) {
      if (error !== LIMIT_REACHED) throw error;
      destination.close();
      await destination.drain();
    }
    if (flags.count) printResult(String(filter.summary.count));
    if (flags.limit !== 0) explainMatches(input.name, path, filter.summary);
  };
  if (flags.count) return read(new Sink());
  const out = new Outputs().open("-");
  if (flags.json) return printJson(read, out, flags);
  return read(flags.text ? new TextPrinter(out) : new XmlSerializer(out));
}

/** Thrown, so that not even the rest of the chunk is read. */
function stop(): never {
  throw LIMIT_REACHED;
}

/** Stopping at the limit is no failure, so the destination is spared the abort. */
class LimitedSelect extends SelectFilter {
  override abort(reason: unknown): void {
    if (reason !== LIMIT_REACHED) super.abort(reason);
  }
}

async function printJson(
  read: (out: Receiver) => Promise<void>,
  stream: Writable,
  flags: SelectFlags,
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
class TextPrinter extends Sink {
  readonly #out: ByteWriter;
  #depth = 0;

  constructor(stream: Writable) {
    super();
    this.#out = new ByteWriter(stream);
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
