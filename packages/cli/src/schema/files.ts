import { relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { xmlSource } from "@x/parser";
import type { LocalFiles } from "@x/parser/node";
import type { Source } from "@x/receiver-core";
import type { SchemaReference } from "@x/xsd";
import { homeOf } from "../io/entities.ts";
import { openInput, regularFileAt } from "../io/input.ts";
import { type OnWarning, readXml } from "../io/read.ts";
import { Failure } from "../system/failure.ts";
import { fs } from "../system/fs.ts";
import type { SchemaFlags } from "./flags.ts";

/** Finds and reads the files of one schema. None is ever at a URL. */
export class SchemaFiles {
  readonly urls: URL[] = [];
  readonly #flags: SchemaFlags;
  readonly #files: LocalFiles | undefined;
  readonly #onWarning: OnWarning;
  /** The paths that the user has named, by their URLs. */
  readonly #given = new Map<string, string>();
  /** The files that only a document has led to, each with the URI that a catalog may have turned into it. */
  readonly #hinted = new Map<string, string>();
  #readConfined: ReturnType<LocalFiles["resolverFor"]> | undefined;

  constructor(
    paths: readonly string[],
    flags: SchemaFlags,
    files: LocalFiles | undefined,
    onWarning: OnWarning,
  ) {
    this.#flags = flags;
    this.#files = files;
    this.#onWarning = onWarning;
    for (const path of paths) {
      const isUrl = /^(https?|ftp|urn):/i.test(path);
      const url = isUrl ? files?.lookUp(path) : pathToFileURL(path);
      if (url === undefined)
        throw new Failure(`${path}: a URL is never opened; download the schema, and name that file`);
      if (!isUrl) this.#given.set(url.href, path);
      this.urls.push(url);
    }
  }

  /** Adds what a document names. That, and all that it leads to, is read only where `--load-dtd` could. */
  addHints(document: string, locations: readonly string[]): void {
    const home = homeOf(document);
    const base = pathToFileURL(home ?? "./");
    this.#readConfined = this.#files?.resolverFor(home);
    for (const location of locations)
      this.urls.push(this.resolve({ location, namespace: undefined, base }, true) ?? base);
  }

  resolve(
    { location, namespace, base }: SchemaReference,
    isHinted: boolean = this.#hinted.has(base.href),
  ): URL | undefined {
    const direct =
      location !== undefined && URL.canParse(location, base) ? new URL(location, base) : undefined;
    const isAtHand = direct !== undefined && isLocal(direct) && fs.existsSync(direct);
    const listed = [location, direct?.href, isAtHand ? undefined : namespace].find(
      (uri) => uri && this.#files?.lookUp(uri),
    );
    const url = listed ? this.#files?.lookUp(listed) : direct;
    if (isHinted && url && !this.#given.has(url.href)) this.#hinted.set(url.href, listed ?? url.href);
    return url;
  }

  async load(url: URL): Promise<Source> {
    if (!isLocal(url)) throw new Error("a URL is never opened; map it to a local copy with --catalog");
    const hint = this.#hinted.get(url.href);
    if (hint !== undefined && this.#readConfined) {
      const { systemId, content } = this.#readConfined({
        systemId: hint,
        publicId: undefined,
        base: undefined,
        kind: "general",
      });
      return xmlSource(content, { systemId });
    }
    const given = this.#given.get(url.href);
    const path = given ?? shortPathOf(url);
    if (given === undefined && !regularFileAt(path)) throw new Error(`there is no file ${path}`);
    const input = await openInput(path);
    // How the documents are to be read, or repaired, says nothing about their schema.
    const { loadDtd = false, allowDir = [], catalog = [] } = this.#flags;
    return (out) => readXml(input, out, { loadDtd, allowDir, catalog, hasSchema: true }, this.#onWarning);
  }
}

function isLocal({ protocol, host, pathname }: URL): boolean {
  return protocol === "file:" && host === "" && !pathname.startsWith("//");
}

function shortPathOf(url: URL): string {
  const path = relative(".", fileURLToPath(url));
  return path.startsWith("..") || path === "-" || path === "" ? fileURLToPath(url) : path;
}
