import { type Source, XML_NAMESPACE, XmlError } from "@x/receiver-core";
import { inNamespace } from "../names.ts";
import type { Budget } from "./budget.ts";
import { SchemaDocument, type SchemaNode, type WrittenNode } from "./schema-node.ts";
import { SchemaReader } from "./schema-reader.ts";

/** An `xs:include`, `xs:redefine` or `xs:import`. */
export interface SchemaReference {
  /** Its `schemaLocation`, as it is written. An import may have none. */
  readonly location: string | undefined;
  /** For an import, its namespace, where none is `""`. */
  readonly namespace: string | undefined;
  /** The file that it stands in. */
  readonly base: URL;
}

/** How the files of a schema are found and read. */
export interface LoadOptions {
  /** Reads one file. Nothing is read in any other way, and no URL is asked for twice. */
  readonly load: (url: URL) => Source | Promise<Source>;
  /** Where a reference leads, as a catalog would say. Without an answer, its location counts, relative to its base. */
  readonly resolve?: ((reference: SchemaReference) => URL | undefined) | undefined;
}

/** A reference whose file could not be read. That is an error only if something in that file is needed. */
export interface Gap {
  readonly node: SchemaNode;
  readonly namespace: string;
  readonly problem: string;
}

/** What a file costs, so that a `load` which makes up new files for ever is stopped soon. */
const FILE_COST = 50;

/** Reads all the files that a schema is made of. */
export class Loader {
  readonly documents: SchemaDocument[] = [];
  /** The file that each `xs:redefine` names. */
  readonly redefined: Map<SchemaNode, SchemaDocument> = new Map();
  readonly #gaps: Gap[] = [];
  readonly #options: LoadOptions;
  readonly #budget: Budget;
  readonly #files = new Map<string, Promise<WrittenNode>>();
  readonly #bound = new Map<string, SchemaDocument>();

  constructor(options: LoadOptions, budget: Budget) {
    this.#options = options;
    this.#budget = budget;
  }

  /** An import is no gap if its namespace has come from elsewhere. */
  get gaps(): Gap[] {
    const known = new Set([XML_NAMESPACE, ...this.documents.map((document) => document.targetNamespace)]);
    return this.#gaps.filter(({ node, namespace }) => node.kind !== "import" || !known.has(namespace));
  }

  async loadAll(urls: readonly URL[]): Promise<void> {
    for (const url of urls) {
      const written = await this.#read(url).catch((error) => {
        if (error instanceof XmlError) throw error;
        const location = { systemId: url.href, line: 0, column: 0 };
        throw new XmlError("schema_reference.4", `the schema cannot be read: ${messageOf(error)}`, {
          location,
          cause: error,
        });
      });
      this.#bind(url, written, written.attributes.get("targetNamespace") ?? "");
    }
    // The list grows as it is gone through.
    for (const document of this.documents)
      for (const node of document.root.children)
        if (/^(include|import|redefine)$/.test(node.kind)) await this.#follow(node);
  }

  async #follow(node: SchemaNode): Promise<void> {
    const { document, kind } = node;
    const isImport = kind === "import";
    const namespace = isImport ? importedBy(node) : document.targetNamespace;
    const location = node.get("schemaLocation");
    const reference = { location, namespace: isImport ? namespace : undefined, base: document.url };
    let url = this.#options.resolve?.(reference);
    let written: WrittenNode;
    try {
      url ??= location === undefined ? undefined : new URL(location, document.url);
      // The copy of the W3C is built in.
      if (url === undefined || (namespace === XML_NAMESPACE && url.hostname === "www.w3.org")) return;
      written = await this.#read(url);
    } catch (error) {
      if (error instanceof XmlError && (error.location.line > 0 || error.code === "XML_SCHEMA_LIMIT"))
        throw error;
      const problem = `"${location ?? url}" cannot be read: ${messageOf(error)}`;
      if (node.children.length > 0) node.fail("src-redefine.1", problem);
      this.#gaps.push({ node, namespace, problem });
      return;
    }
    const own = written.attributes.get("targetNamespace") ?? (isImport ? "" : namespace);
    if (own !== namespace) {
      const cure = isImport ? "" : "; use xs:import for another namespace";
      const problem = `"${location ?? url}" declares names ${inNamespace(own)}; expected them ${inNamespace(namespace)}${cure}`;
      node.fail(
        { import: "src-import.3", include: "src-include.2", redefine: "src-redefine.3" }[kind] as string,
        problem,
      );
    }
    const target = this.#bind(url, written, namespace);
    if (!isImport) document.parts.push(target);
    if (kind === "redefine") this.redefined.set(node, target);
  }

  #read(url: URL): Promise<WrittenNode> {
    const reading = this.#files.get(url.href) ?? this.#readAnew(url);
    this.#files.set(url.href, reading);
    return reading;
  }

  async #readAnew(url: URL): Promise<WrittenNode> {
    const reader = new SchemaReader(url, this.#budget);
    this.#budget.spend(FILE_COST);
    try {
      await (await this.#options.load(url))(reader);
    } catch (error) {
      if (error instanceof XmlError)
        error.location = { ...error.location, systemId: error.location.systemId ?? url.href };
      throw error;
    }
    if (reader.root === undefined) throw new Error("it holds no element");
    return reader.root;
  }

  #bind(url: URL, written: WrittenNode, namespace: string): SchemaDocument {
    const key = `${url.href} ${namespace}`;
    const known = this.#bound.get(key);
    if (known) return known;
    const document = new SchemaDocument(url, written, namespace);
    const { root } = document;
    if (root.get("targetNamespace") === "")
      root.fail("sch-props-correct.1", "targetNamespace cannot be empty; leave it out");
    if (document.isChameleon && !this.#budget.spend(root.descendants().length))
      root.fail("XML_SCHEMA_LIMIT", this.#budget.complaint);
    this.#bound.set(key, document);
    this.documents.push(document);
    return document;
  }
}

function importedBy(node: SchemaNode): string {
  const namespace = node.get("namespace") ?? "";
  if (node.get("namespace") === "") node.fail("src-import.1.1", "namespace cannot be empty; leave it out");
  if (namespace === (node.document.root.get("targetNamespace") ?? ""))
    node.fail(
      namespace === "" ? "src-import.1.2" : "src-import.1.1",
      "a schema cannot import its own namespace; use xs:include",
    );
  node.document.imported.add(namespace);
  return namespace;
}

function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
