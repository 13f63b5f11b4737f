import { Canonicalizer } from "@x/c14n";
import { beforeCanonical } from "../canonical.ts";
import type { FormFlags, OutputFlags, ReadFlags } from "../flags.ts";
import { compresses, Outputs, outputPath } from "../io/outputs.ts";
import { readXml } from "../io/read.ts";
import { openWithProgress } from "./single-input.ts";

export async function c14n(file: string, flags: ReadFlags & FormFlags & OutputFlags): Promise<void> {
  const path = outputPath(file, flags);
  const input = await openWithProgress(file);
  const outputs = new Outputs();
  const canonicalizer = new Canonicalizer(outputs.open(path, compresses(input, flags)), flags);
  await readXml(input, beforeCanonical(canonicalizer, flags), flags);
  outputs.commit();
}
