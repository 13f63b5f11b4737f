import { realpathSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import type { EntityRequest, ResolvedEntity } from "@x/parser";
import { XmlError } from "@x/receiver-core";
import { Catalogs, type Match } from "./catalogs.ts";
import { isBeneath, localPathOf, reach, urlOf } from "./places.ts";
import { causeOf, readRegularFile, statusOf, versionOf } from "./regular-file.ts";

/** So many bytes of DTDs are kept for later documents. */
const MAX_KEPT = 64 * 1024 * 1024;

/** Where {@link LocalFiles} may read, besides each document's own folder. */
export interface LocalFilesOptions {
  /** Folders, with all that is beneath them. */
  readonly allow?: readonly string[] | undefined;
  /** Files of OASIS XML Catalogs. What they point at may be read, and what lies beneath its folder. */
  readonly catalogs?: readonly string[] | undefined;
}

/** Resolves external entities to regular local files in folders that are allowed. It never opens a URL. */
export class LocalFiles {
  readonly #allowed: readonly string[];
  readonly #catalogs: Catalogs;
  readonly #kept = new Map<string, { readonly version: string; readonly entity: ResolvedEntity }>();
  #keptSize = 0;

  constructor({ allow = [], catalogs = [] }: LocalFilesOptions = {}) {
    this.#allowed = allow.map(realFolder);
    this.#catalogs = new Catalogs(catalogs);
  }

  /**
   * The parser's `resolveEntity` for one document. A DTD is read once for all the documents of one `LocalFiles`.
   * @param document Its path. Without one, no folder is added, and references start at the current folder.
   */
  resolverFor(document?: string): (request: EntityRequest) => ResolvedEntity {
    const home = document === undefined ? resolve() : realFolder(dirname(document));
    const folders = new Set(document === undefined ? this.#allowed : [...this.#allowed, home]);
    const bases = new Map<string | undefined, URL>();
    return ({ systemId, publicId, base, kind }) => {
      const refuse = (problem: string): never => {
        const shown = systemId.length > 200 ? `${systemId.slice(0, 200).toWellFormed()}...` : systemId;
        throw new XmlError("XML_EXTERNAL_ENTITY", `"${shown}" ${problem}`);
      };
      const match = this.#catalogs.find(publicId, systemId);
      const path = localPathOf(
        match ? match.url : urlOf(systemId, bases.get(base) ?? pathToFileURL(join(home, sep))),
      );
      if (path === undefined)
        return refuse("is no local file, and a URL is never opened; map it to a copy with `catalogs`");
      if (match) for (const folder of foldersOpenedBy(match, path)) folders.add(folder);
      const { place, isThere } = reach(path) ?? {};
      if (place === undefined || ![...folders].some((folder) => isBeneath(folder, place)))
        return refuse(
          "leads out of the folders that may be read; if you trust the document, add its folder with `allow`",
        );
      const name = isBeneath(resolve(), path) ? relative(".", path) : path;
      if (!isThere) return refuse(`cannot be read: there is no ${name}`);
      try {
        bases.set(name, pathToFileURL(path));
        return kind === "general"
          ? { systemId: name, content: readRegularFile(place) }
          : this.#readOnce(name, place);
      } catch (error) {
        return refuse(`cannot be read: ${causeOf(error)}`);
      }
    };
  }

  /** Where the catalogs say that a URI or a system identifier leads, if they know it. Nothing is read there. */
  lookUp(uri: string): URL | undefined {
    return this.#catalogs.find(undefined, uri)?.url;
  }

  /** Given the same object again, the parser need not read the declarations again either. */
  #readOnce(systemId: string, place: string): ResolvedEntity {
    const [version, known] = [versionOf(place), this.#kept.get(systemId)];
    if (known?.version === version) return known.entity;
    const entity = { systemId, content: readRegularFile(place) };
    if (this.#keptSize + entity.content.length > MAX_KEPT) {
      this.#kept.clear();
      this.#keptSize = 0;
    }
    this.#kept.set(systemId, { version, entity });
    this.#keptSize += entity.content.length + systemId.length + 256;
    return entity;
  }
}

function realFolder(folder: string): string {
  try {
    const real = realpathSync.native(folder);
    if (statusOf(real).isDirectory()) return real;
    throw new Error("it is no folder");
  } catch (error) {
    throw new XmlError("XML_BAD_OPTION", `${folder}: ${causeOf(error)}`, { cause: error });
  }
}

/** A rewritten path is partly the document's choice, so only its prefix counts. */
function foldersOpenedBy({ prefix }: Match, path: string): string[] {
  const start = localPathOf(prefix);
  if (start === undefined) {
    const [near, far] = [reach(dirname(path)), reach(path)];
    return [...(near?.isThere ? [near.place] : []), ...(far?.isThere ? [dirname(far.place)] : [])];
  }
  // A prefix that is no folder is the start of a name in one.
  const named = reach(start);
  const isFolder = start.endsWith(sep) || (named?.isThere && statusOf(named.place).isDirectory());
  const folder = isFolder ? named : reach(dirname(start));
  return folder?.isThere && path.startsWith(start) ? [folder.place] : [];
}
