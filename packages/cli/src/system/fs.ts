import type { BigIntStats } from "node:fs";

/** Fetched, not imported: an import reads every lazy export of the module, and each start would pay for it. */
export const fs: typeof import("node:fs") = process.getBuiltinModule("node:fs");

/**
 * The status of a path or descriptor, or `undefined` if there is no such file. It asks for big integers because
 * Node 20 shares its plain results with the module loader, which stops following links after seeing a pipe's.
 */
export function statusOf(file: string | number): BigIntStats | undefined {
  return typeof file === "number"
    ? fs.fstatSync(file, { bigint: true })
    : fs.statSync(file, { bigint: true, throwIfNoEntry: false });
}

/** Names cannot tell: a disk may ignore case, a folder may be mounted twice, and standard input has none. */
export function isSameFile(a: BigIntStats | undefined, b: BigIntStats | undefined): boolean {
  return a !== undefined && a.ino === b?.ino && a.dev === b.dev;
}
