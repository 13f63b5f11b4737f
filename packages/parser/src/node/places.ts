import { lstatSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";

/** What a system identifier stands for. It is a URI reference, but real ones have spaces, a bare "%" or a drive. */
export function urlOf(reference: string, base: URL): URL | undefined {
  const mended = reference.replace(/^(?=[a-z]:[\\/])/i, "file:///").replace(/%(?![0-9a-f]{2})/gi, "%25");
  return URL.canParse(mended, base) ? new URL(mended, base) : undefined;
}

/** The path of a URL, unless it is on another machine or no file at all. */
export function localPathOf(url: URL | undefined): string | undefined {
  if (url?.protocol !== "file:" || url.host !== "" || url.pathname.startsWith("//")) return undefined;
  try {
    const path = fileURLToPath(url);
    return path.includes("\0") ? undefined : path;
  } catch {
    return undefined;
  }
}

export function isBeneath(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/**
 * Where `path` leads once links are resolved. If there is nothing, it is the nearest place above that is there, so that
 * a refusal need not tell whether a file exists; and for a link that leads nowhere, `undefined`.
 */
export function reach(path: string): { readonly place: string; readonly isThere: boolean } | undefined {
  for (let at = path; ; at = dirname(at)) {
    try {
      return { place: realpathSync.native(at), isThere: at === path };
    } catch {
      if (at === dirname(at) || isLink(at)) return undefined;
    }
  }
}

function isLink(path: string): boolean {
  try {
    return lstatSync(path, { bigint: true }).isSymbolicLink();
  } catch {
    return false;
  }
}
