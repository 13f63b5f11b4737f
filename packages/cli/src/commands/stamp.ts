import { StampRenewer } from "@x/checksum";
import { isNCName, pipe } from "@x/receiver-core";
import { XmlSerializer } from "@x/serializer";
import type { Command } from "../command-line/command.ts";
import {
  FILE,
  OUTPUT_FLAGS,
  type OutputFlags,
  READ_FLAGS,
  type ReadFlags,
} from "../command-line/shared-flags.ts";
import { pairs } from "../command-line/values.ts";
import { openWithProgress, peekEncoding } from "../io/input.ts";
import { compresses, Outputs, outputPath } from "../io/outputs.ts";
import { readXml } from "../io/read.ts";
import { writeAllOrNothing } from "../io/spool.ts";
import { printNotice } from "../report/print.ts";
import { stampedExportFile } from "../stamp/export-file.ts";
import { setting, spelling } from "../stamp/root-attributes.ts";
import { Failure } from "../system/failure.ts";

interface StampFlags extends ReadFlags, OutputFlags {
  readonly set?: Readonly<Record<string, string>>;
}

export const command: Command = {
  name: "stamp",
  group: "Stamp and digest",
  summary: "Add or renew the stamps, and change nothing else",
  example: "order.xml -o stamped.xml",
  arguments: [FILE],
  flags: [
    ...OUTPUT_FLAGS,
    { usage: "--set <name=value>", help: "set an attribute of the root first (repeatable)", parse: pairs },
    ...READ_FLAGS,
  ],
  action: stamp,
};

async function stamp([file]: [string], flags: StampFlags): Promise<void> {
  if (flags.multipleDocuments)
    throw new Failure("to stamp each of several documents, use: xmlpipe run -f stamp");
  const path = outputPath(file, flags);
  const settings = flags.set ?? {};
  for (const [name, value] of Object.entries(settings)) checkSetting(name, value);
  const outputs = new Outputs(file, flags);
  const opened = await openWithProgress(file);
  const [encoding, input] = await peekEncoding(flags.inPlace ? outputs.replacing(opened) : opened, {
    ...flags,
    preserve: true,
  });
  const isLegacy = encoding?.startsWith("utf-") === false;

  await writeAllOrNothing(outputs, path, compresses(input, flags), async (write) => {
    if (input.isJson) return write(await stampedExportFile(input, settings, flags));
    const out = new XmlSerializer(write, { preserve: true, encoding: isLegacy ? "utf-8" : undefined });
    const pipeline = pipe(setting(settings), (next) => new StampRenewer(next), spelling(settings), out);
    await readXml(input, pipeline, { ...flags, preserve: true });
  });
  outputs.commit();
  if (isLegacy)
    printNotice(`${input.name}: rewritten from ${encoding} to UTF-8, so that it can hold the letter Σ`);
}

function checkSetting(name: string, value: string): void {
  const parts = name.split(":");
  if (parts.length > 2 || !parts.every(isNCName) || /^(xmlns|Σ2?)$/.test(parts[0])) {
    throw new Failure(`--set: "${name}" is not the name of an attribute`);
  }
  if (/[^\t\n\r -\uFFFD]/.test(value))
    throw new Failure(`--set: the value of ${name} has a character that XML forbids`);
}
