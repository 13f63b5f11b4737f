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
  flags: ReadFlags,
): Promise<ParserOptions["resolveEntity"]> {
  const { loadDtd, hasSchema, allowDir = [], catalog = [] } = flags;
  if (loadDtd) return (await localFilesFor(flags)).resolverFor(homeOf(path));
  if (allowDir.length + catalog.length > 0 && !hasSchema)
    throw new Failure("--allow-dir and --catalog say where --load-dtd may read; add that");
  return undefined;
}

export async function localFilesFor({ allowDir = [], catalog = [] }: ReadFlags): Promise<LocalFiles> {
  const { LocalFiles } = await import("@x/parser/node");
  files ??= new LocalFiles({ allow: [".", ...allowDir], catalogs: catalog });
  return files;
}

/** The path that a file's references start from. A pipe or a descriptor has none. */
export function homeOf(path: string): string | undefined {
  return /^(-$|\/dev\/(?!shm\/)|\/proc\/)/.test(path) ? undefined : path;
}
