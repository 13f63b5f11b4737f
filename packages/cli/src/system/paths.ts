import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { fs } from "./fs.ts";

/** `path` as seen from `folder`. Unlike `join`, it leaves ".." to the system, which follows links first. */
export function inFolder(folder: string, path: string): string {
  if (isAbsolute(path)) return path;
  const whole = folder === "" || folder.endsWith(sep) ? folder + path : folder + sep + path;
  return whole.split(/[\\/]/).includes("..") ? whole.replace(/^(\.\/+)+/, "") : join(whole);
}

/** Where the system would find or make the file: a path from the root, with no link in it. */
export function realPlace(path: string): string {
  try {
    // The other `realpathSync` takes ".." out before it follows links.
    return fs.realpathSync.native(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT" || path === "" || path.endsWith("/")) throw error;
  }
  const place = join(fs.realpathSync.native(dirname(path)), basename(path));
  const isLink = fs.lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? realPlace(inFolder(dirname(place), fs.readlinkSync(place))) : place;
}
