import type { Source } from "@x/receiver-core";
import type { ReadFlags } from "../command-line/shared-flags.ts";
import { progress } from "../report/progress.ts";
import { openInput, sizeOf } from "./input.ts";
import { readXml } from "./read.ts";

/** A source for each file, under one progress bar. A file is open only while its source runs. */
export function fileSources(paths: readonly string[], flags: ReadFlags): Source[] {
  progress.start(paths.map(sizeOf));
  return paths.map((path) => async (out) => readXml(await openInput(path), out, flags));
}
