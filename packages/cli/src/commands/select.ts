import { type Receiver, Sink } from "@x/receiver-core";
import { SelectFilter } from "@x/select";
import { XmlSerializer } from "@x/serializer";
import type { ReadFlags } from "../flags.ts";
import { Outputs } from "../io/outputs.ts";
import { readXml } from "../io/read.ts";
import { printResult } from "../report/print.ts";
import { type JsonFlags, printJson, TextPrinter } from "../select/printers.ts";
import { explainMatches, type PathFlags } from "./matches.ts";
import { openWithProgress } from "./single-input.ts";

interface SelectFlags extends ReadFlags, PathFlags, JsonFlags {
  readonly json?: boolean;
  readonly text?: boolean;
  readonly count?: boolean;
  readonly limit?: number;
}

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
