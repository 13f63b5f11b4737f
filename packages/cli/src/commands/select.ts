import { type Receiver, Sink } from "@x/receiver-core";
import { SelectFilter } from "@x/select";
import { XmlSerializer } from "@x/serializer";
import type { Command } from "../command-line/command.ts";
import {
  FILE,
  PATH,
  PATH_FLAGS,
  type PathFlags,
  pathOptions,
  READ_FLAGS,
  type ReadFlags,
} from "../command-line/shared-flags.ts";
import { wholeNumber } from "../command-line/values.ts";
import { openWithProgress } from "../io/input.ts";
import { Outputs } from "../io/outputs.ts";
import { readXml } from "../io/read.ts";
import { printResult } from "../report/print.ts";
import { explainMatches } from "../select/matches.ts";
import { type JsonFlags, printJson, TextPrinter } from "../select/printers.ts";

interface SelectFlags extends ReadFlags, PathFlags, JsonFlags {
  readonly json?: boolean;
  readonly text?: boolean;
  readonly count?: boolean;
  readonly limit?: number;
  readonly inheritXmlAttributes?: boolean;
}

const LIMIT_REACHED = Symbol("limit reached");

export const command: Command = {
  name: "select",
  summary: "Print the subtrees that a path matches",
  example: "--json \"item[@type='book']\" feed.xml",
  arguments: [PATH, FILE],
  flags: [
    ...PATH_FLAGS,
    { usage: "--json", help: "print each as a JSON object", conflicts: ["text", "count"] },
    { usage: "--text", help: "print the text of each", conflicts: ["count"] },
    { usage: "--count", help: "print only how many there are" },
    { usage: "--limit <n>", help: "stop reading after this many", parse: wholeNumber(0) },
    {
      usage: "--preserve-order",
      help: "JSON that keeps the order of mixed content",
      implies: { json: true },
    },
    { usage: "--inherit-xml-attributes", help: "give each its ancestors' xml:lang, xml:space and the like" },
    ...READ_FLAGS,
  ],
  action: select,
};

async function select([path, file]: [string, string], flags: SelectFlags): Promise<void> {
  const read = async (destination: Receiver): Promise<void> => {
    const filter = new LimitedSelect(destination, path, {
      ...pathOptions(flags),
      limit: flags.limit,
      inheritXmlAttributes: flags.inheritXmlAttributes,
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
  const outputs = new Outputs(file, flags);
  if (flags.json) return printJson(read, outputs.open("-"), flags);
  const printer = outputs.print("-", (out) => (flags.text ? new TextPrinter(out) : new XmlSerializer(out)));
  return read(printer).finally(() => outputs.settled());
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
