import { tmpdir } from "node:os";
import { pipeline } from "node:stream/promises";
import { isNCName } from "@x/receiver-core";
import { editSef } from "@x/sef";
import type { Command } from "../command-line/command.ts";
import {
  FILE,
  OUTPUT_FLAGS,
  type OutputFlags,
  READ_FLAGS,
  type ReadFlags,
} from "../command-line/shared-flags.ts";
import { pairs } from "../command-line/values.ts";
import { type Input, openInput, sizeOf } from "../io/input.ts";
import { compresses, Outputs, outputPath } from "../io/outputs.ts";
import { readXmlOrSef, TextReader } from "../io/read.ts";
import { createTemporary, type Temporary } from "../io/temporary.ts";
import { progress } from "../report/progress.ts";
import { encoded } from "../stamp/encode.ts";
import { rehearse } from "../stamp/rehearse.ts";
import { Survey } from "../stamp/survey.ts";
import { stampedText } from "../stamp/xml-edits.ts";
import { attributed, Failure } from "../system/failure.ts";
import { STDIN_PATH, writeAll } from "../system/standard-streams.ts";

interface StampFlags extends ReadFlags, OutputFlags {
  readonly set?: Readonly<Record<string, string>>;
}

export const command: Command = {
  name: "stamp",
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

/** Reads the file twice: to learn the stamps and their places, and to copy it with them put in. */
async function stamp([file]: [string], flags: StampFlags): Promise<void> {
  if (flags.multipleDocuments)
    throw new Failure("to stamp each of several documents, use: xmlpipe run -f stamp");
  const path = outputPath(file, flags);
  const rootAttributes = flags.set ?? {};
  for (const [name, value] of Object.entries(rootAttributes)) checkSetting(name, value);
  const size = sizeOf(file);
  progress.start([size, size]);

  const first = await openInput(file);
  const copy = file === STDIN_PATH || size === undefined ? createTemporary(tmpdir(), 0o600) : undefined;
  const survey = new Survey(rootAttributes);
  await readXmlOrSef(copy ? copiedTo(copy, first) : first, survey, flags);

  const reread = async (): Promise<TextReader> =>
    new TextReader(await openInput(copy?.path ?? file, first.name), flags);
  const stamped = async (reader: TextReader): Promise<AsyncIterable<string> | string[]> => {
    if (!first.isJson) return stampedText(reader, survey, rootAttributes);
    const stamps = Object.fromEntries([...survey.stamps].reverse());
    return [editSef(await reader.readAll(), { ...rootAttributes, ...stamps })];
  };
  if (survey.changesContent) await rehearse(await stamped(await reread()), first, flags);

  const reader = await reread();
  const texts = await stamped(reader);
  const outputs = new Outputs(file, flags);
  await pipeline(encoded(texts, reader.decoder, first.name), outputs.open(path, compresses(first, flags)));
  outputs.commit();
}

function checkSetting(name: string, value: string): void {
  const parts = name.split(":");
  if (parts.length > 2 || !parts.every(isNCName) || /^(xmlns|Σ2?)$/.test(parts[0])) {
    throw new Failure(`--set: "${name}" is not the name of an attribute`);
  }
  if (/[^\t\n\r -\uFFFD]/.test(value))
    throw new Failure(`--set: the value of ${name} has a character that XML forbids`);
}

/** A pipe can be read only once, so its content is kept for the second pass. */
function copiedTo({ path, fd }: Temporary, input: Input): Input {
  const chunks = async function* (): AsyncGenerator<Uint8Array> {
    for await (const chunk of input.chunks) {
      attributed(path, () => writeAll(fd, chunk));
      yield chunk;
    }
  };
  return { ...input, chunks: chunks() };
}
