import { Canonicalizer } from "@x/c14n";
import { beforeCanonical, FORM_FLAGS, type FormFlags } from "../canonical/form.ts";
import type { Command } from "../command-line/command.ts";
import {
  FILE,
  OUTPUT_FLAGS,
  type OutputFlags,
  READ_FLAGS,
  type ReadFlags,
} from "../command-line/shared-flags.ts";
import { openWithProgress } from "../io/input.ts";
import { compresses, Outputs, outputPath } from "../io/outputs.ts";
import { readXml } from "../io/read.ts";

export const command: Command = {
  name: "c14n",
  group: "Stamp and digest",
  summary: "Write Canonical XML",
  example: "--comments order.xml",
  arguments: [FILE],
  flags: [...OUTPUT_FLAGS, ...FORM_FLAGS, ...READ_FLAGS],
  action: c14n,
};

async function c14n([file]: [string], flags: ReadFlags & FormFlags & OutputFlags): Promise<void> {
  const path = outputPath(file, flags);
  const input = await openWithProgress(file);
  const outputs = new Outputs(file, flags);
  const canonicalizer = outputs.print(path, (out) => new Canonicalizer(out, flags), compresses(input, flags));
  await readXml(input, beforeCanonical(canonicalizer, flags), flags).finally(() => outputs.settled());
  outputs.commit();
}
