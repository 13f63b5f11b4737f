import { realpathSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { XmlError } from "@x/receiver-core";
import {
  type Entry,
  type EntryKind,
  normalizePublic,
  normalizeSystem,
  parseCatalog,
} from "./catalog-file.ts";
import { localPathOf, urlOf } from "./places.ts";
import { causeOf, readRegularFile } from "./regular-file.ts";

/** Where a catalog points. */
export interface Match {
  readonly url: URL | undefined;
  /** If the document has supplied the end of that URL: the start, which it must not leave. */
  readonly prefix?: URL;
}

interface Query {
  readonly publicId?: string | undefined;
  readonly systemId?: string | undefined;
  readonly kinds: readonly [exact: EntryKind, rewrite: EntryKind, suffix: EntryKind, delegate: EntryKind];
}

const SYSTEM: Query["kinds"] = ["system", "rewriteSystem", "systemSuffix", "delegateSystem"];
const URI: Query["kinds"] = ["uri", "rewriteURI", "uriSuffix", "delegateURI"];
const URN = /^urn:publicid:/i;
const UNWRAPPED: Readonly<Record<string, string>> = { "+": " ", ":": "//", ";": "::" };

/** §6.4 */
function unwrap(urn: string): string {
  return urn
    .replace(URN, "")
    .replace(/[+:;]|%(2[357BF]|3[ABF])/gi, (it) => UNWRAPPED[it] ?? decodeURIComponent(it));
}

/** A list of OASIS XML Catalogs. Those that they refer to are read when a lookup first gets to them. */
export class Catalogs {
  readonly #urls: readonly URL[];
  readonly #files = new Map<string, readonly Entry[]>();

  constructor(paths: readonly string[]) {
    this.#urls = paths.map((path) => pathToFileURL(path));
    for (const [i, url] of this.#urls.entries()) {
      try {
        this.#files.set(url.href, read(url, paths[i]));
      } catch (error) {
        const cause = error instanceof XmlError ? String(error) : `${paths[i]}: ${causeOf(error)}`;
        throw new XmlError("XML_BAD_OPTION", `a catalog cannot be read: ${cause}`, { cause: error });
      }
    }
  }

  /** §7.1, and then §7.2, since many catalogs list a DTD as a URI. */
  find(givenPublic: string | undefined, givenSystem: string): Match | undefined {
    const id = givenPublic ?? (URN.test(givenSystem) ? givenSystem : undefined);
    const publicId = id && normalizePublic(URN.test(id) ? unwrap(id) : id);
    const systemId = URN.test(givenSystem) ? undefined : normalizeSystem(givenSystem);
    return (
      this.#search(this.#urls, { publicId, systemId, kinds: SYSTEM }, new Set()) ||
      this.#search(this.#urls, { systemId, kinds: URI }, new Set()) ||
      undefined
    );
  }

  /** Gives `null` if a delegation has failed, which ends the search. */
  #search(urls: readonly URL[], query: Query, seen: Set<string>): Match | null | undefined {
    for (const url of urls) {
      const visit = JSON.stringify([url, query.publicId, query.systemId]);
      if (seen.has(visit)) continue;
      seen.add(visit);
      const found = this.#searchEntries(this.#entriesOf(url), query, seen);
      if (found !== undefined) return found;
    }
    return undefined;
  }

  #searchEntries(entries: readonly Entry[], query: Query, seen: Set<string>): Match | null | undefined {
    const { publicId, systemId, kinds } = query;
    const longestFirst = (kind: EntryKind, fits: (entry: Entry) => boolean): Entry[] =>
      entries.filter((it) => it.kind === kind && fits(it)).sort((a, b) => b.key.length - a.key.length);
    const delegate = (to: readonly Entry[], narrowed: Query): Match | null =>
      this.#search(
        to.map(({ target }) => target),
        narrowed,
        seen,
      ) ?? null;
    if (systemId !== undefined) {
      const [exact] = longestFirst(kinds[0], ({ key }) => key === systemId);
      if (exact) return { url: exact.target };
      const [rewrite] = longestFirst(kinds[1], ({ key }) => systemId.startsWith(key));
      if (rewrite)
        return {
          url: urlOf(rewrite.target.href + systemId.slice(rewrite.key.length), rewrite.target),
          prefix: rewrite.target,
        };
      const [suffix] = longestFirst(kinds[2], ({ key }) => systemId.endsWith(key));
      if (suffix) return { url: suffix.target };
      const delegates = longestFirst(kinds[3], ({ key }) => systemId.startsWith(key));
      const found = delegates.length > 0 ? delegate(delegates, { systemId, kinds }) : undefined;
      // The standard stops here, but a public identifier that a catalog knows is the likelier wish.
      if (found || (found === null && publicId === undefined)) return found;
    }
    if (publicId !== undefined) {
      const counts = (entry: Entry): boolean => entry.prefersPublic || systemId === undefined;
      const [exact] = longestFirst("public", (it) => it.key === publicId && counts(it));
      if (exact) return { url: exact.target };
      const delegates = longestFirst("delegatePublic", (it) => publicId.startsWith(it.key) && counts(it));
      if (delegates.length > 0) return delegate(delegates, { publicId, kinds });
    }
    const next = entries.filter(({ kind }) => kind === "nextCatalog").map(({ target }) => target);
    return this.#search(next, query, seen);
  }

  /** §8: a further catalog that cannot be read counts as empty. One at a URL is never tried. */
  #entriesOf(url: URL): readonly Entry[] {
    if (!this.#files.has(url.href)) {
      try {
        this.#files.set(url.href, read(url, url.href));
      } catch {
        this.#files.set(url.href, []);
      }
    }
    return this.#files.get(url.href) ?? [];
  }
}

function read(url: URL, name: string): Entry[] {
  const path = localPathOf(url);
  if (path === undefined) throw new Error("it is no local file");
  return parseCatalog(readRegularFile(realpathSync.native(path)), url, name);
}
