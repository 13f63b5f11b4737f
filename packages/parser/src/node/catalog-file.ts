// By the package's name, so that the build keeps the parser in one file.
import { XmlParser } from "@x/parser";
import { getAttribute, Sink, type StartTag, XmlError } from "@x/receiver-core";
import { urlOf } from "./places.ts";

const NAMESPACE = "urn:oasis:names:tc:entity:xmlns:xml:catalog";

/** For each kind of entry, the attributes of its key and of its target. */
const ENTRIES = {
  public: ["publicId", "uri"],
  system: ["systemId", "uri"],
  uri: ["name", "uri"],
  rewriteSystem: ["systemIdStartString", "rewritePrefix"],
  rewriteURI: ["uriStartString", "rewritePrefix"],
  systemSuffix: ["systemIdSuffix", "uri"],
  uriSuffix: ["uriSuffix", "uri"],
  delegatePublic: ["publicIdStartString", "catalog"],
  delegateSystem: ["systemIdStartString", "catalog"],
  delegateURI: ["uriStartString", "catalog"],
  nextCatalog: ["catalog", "catalog"],
} as const;

export type EntryKind = keyof typeof ENTRIES;

export interface Entry {
  readonly kind: EntryKind;
  readonly key: string;
  readonly target: URL;
  /** Whether a public identifier counts even if there is a system identifier. */
  readonly prefersPublic: boolean;
}

/** §6.2 */
export function normalizePublic(id: string): string {
  return id.replace(/[ \t\r\n]+/g, " ").trim();
}

/** §6.3 */
export function normalizeSystem(id: string): string {
  return id.toWellFormed().replace(/[^!-~]|["<>\\^`{|}]/gu, encodeURIComponent);
}

/** The entries of one file of OASIS XML Catalogs 1.1, in order. */
export function parseCatalog(bytes: Uint8Array, url: URL, name: string): Entry[] {
  const reader = new EntryReader(url);
  const parser = new XmlParser(reader, { systemId: name });
  parser.write(bytes);
  parser.end();
  return reader.entries;
}

class EntryReader extends Sink {
  readonly entries: Entry[] = [];
  /** For each open element. There is none inside one of another namespace, since all of that is ignored. */
  readonly #scopes: ({ readonly base: URL; readonly prefersPublic: boolean } | undefined)[];

  constructor(url: URL) {
    super();
    this.#scopes = [{ base: url, prefersPublic: true }];
  }

  override startElement(tag: StartTag): void {
    const { uri, localName } = tag.name;
    if (this.#scopes.length === 1 && (uri !== NAMESPACE || localName !== "catalog"))
      throw new XmlError(
        "XML_BAD_OPTION",
        `this is no catalog; the root of one is <catalog xmlns="${NAMESPACE}">`,
      );
    const outer = uri === NAMESPACE ? this.#scopes.at(-1) : undefined;
    const [ownBase, prefer] = [getAttribute(tag, "xml:base"), getAttribute(tag, "prefer")];
    const scope = outer && {
      base: (ownBase && urlOf(ownBase, outer.base)) || outer.base,
      prefersPublic: prefer === undefined ? outer.prefersPublic : prefer === "public",
    };
    this.#scopes.push(scope);
    if (scope === undefined || !Object.hasOwn(ENTRIES, localName)) return;
    const kind = localName as EntryKind;
    const [key, reference] = ENTRIES[kind].map((name) => getAttribute(tag, name));
    const target = reference === undefined ? undefined : urlOf(reference, scope.base);
    if (key === undefined || target === undefined) return;
    const normalize = /public/i.test(kind) ? normalizePublic : normalizeSystem;
    this.entries.push({ kind, key: normalize(key), target, prefersPublic: scope.prefersPublic });
  }

  override endElement(): void {
    this.#scopes.pop();
  }
}
