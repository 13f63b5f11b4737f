import type { ParserOptions } from "@x/parser";
import type { LocalFiles } from "@x/parser/node";
import type { ReadFlags } from "../command-line/shared-flags.ts";
import { Failure } from "../system/failure.ts";
import type { Input } from "./input.ts";

/** One for all the files of a thread, since they have the same flags. */
let files: LocalFiles | undefined;

/** What reads the external entities of an input, if the flags ask for that. */
export async function resolverFor(
  { path }: Input,
  { loadDtd, allowDir = [], catalog = [] }: ReadFlags,
): Promise<ParserOptions["resolveEntity"]> {
  if (!loadDtd) {
    if (allowDir.length + catalog.length > 0)
      throw new Failure("--allow-dir and --catalog say where --load-dtd may read; add that");
    return undefined;
  }
  const { LocalFiles } = await import("@x/parser/node");
  files ??= new LocalFiles({ allow: [".", ...allowDir], catalogs: catalog });
  // A pipe or a descriptor has no folder of its own.
  return files.resolverFor(/^(-$|\/dev\/(?!shm\/)|\/proc\/)/.test(path) ? undefined : path);
}
