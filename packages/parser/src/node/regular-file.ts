import {
  type BigIntStats,
  closeSync,
  constants,
  fstatSync,
  openSync,
  readFileSync,
  realpathSync,
  statSync,
} from "node:fs";

/** The parser holds an entity whole, and no string can be longer. */
const MAX_SIZE = 500 * 1024 * 1024;

/** With plain numbers, Node 20 mistakes the next module that it loads for a pipe if this was one. */
export function statusOf(path: string): BigIntStats {
  return statSync(path, { bigint: true });
}

/** Changes whenever the file does. */
export function versionOf(path: string): string {
  const { dev, ino, size, mtimeNs, ctimeNs } = statusOf(path);
  return [dev, ino, size, mtimeNs, ctimeNs].join();
}

/** Reads a file by its real path. Anything else, such as a pipe or a device, is refused before it is opened. */
export function readRegularFile(path: string): Uint8Array {
  const seen = statusOf(path);
  if (!seen.isFile()) throw new Error("it is not a regular file");
  if (seen.size > MAX_SIZE) throw new Error("it is over 500 MiB");
  const fd = openSync(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
  try {
    // A link may have taken the place of one of its folders since the path was judged.
    const opened = fstatSync(fd, { bigint: true });
    const isSame = opened.dev === seen.dev && opened.ino === seen.ino && realpathSync.native(path) === path;
    if (!isSame) throw new Error("it was replaced while it was being opened");
    return readFileSync(fd);
  } finally {
    closeSync(fd);
  }
}

/** Why a file could not be read, without the call and the path that Node adds. */
export function causeOf(error: unknown): string {
  return (error as Error).message.replace(/^E[A-Z]+: ([^,]*).*/s, "$1");
}
