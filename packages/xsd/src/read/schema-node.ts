import { copyLocation, type Location, type NamespaceMap, XmlError } from "@x/receiver-core";

/** One file of a schema. A file without a namespace is one of these for each namespace that includes it. */
export class SchemaDocument {
  readonly url: URL;
  readonly targetNamespace: string;
  readonly root: SchemaNode;
  readonly imported: Set<string> = new Set();
  /** What it includes and redefines. */
  readonly parts: SchemaDocument[] = [];

  constructor(url: URL, written: WrittenNode, targetNamespace: string) {
    this.url = url;
    this.targetNamespace = targetNamespace;
    this.root = new SchemaNode(written, this, undefined);
  }

  /** Whether it has taken the namespace of the file that includes it. */
  get isChameleon(): boolean {
    return this.targetNamespace !== "" && !this.root.has("targetNamespace");
  }
}

/** An element of a schema file, whose attributes and children have been found to be in order. Annotations are gone. */
export interface WrittenNode {
  /** Its local name. */
  readonly kind: string;
  readonly attributes: ReadonlyMap<string, string>;
  readonly namespaces: NamespaceMap;
  readonly location: Location;
  readonly children: WrittenNode[];
}

export function schemaError(code: string, problem: string, location: Location, url: URL): XmlError {
  return new XmlError(code, problem, { location: { systemId: url.href, ...copyLocation(location) } });
}

export const NEEDS_1_1 = "belongs to XML Schema 1.1, and only 1.0 is supported";

export class SchemaNode {
  readonly written: WrittenNode;
  readonly kind: string;
  readonly document: SchemaDocument;
  readonly parent: SchemaNode | undefined;
  readonly children: readonly SchemaNode[];
  /** For a definition in `xs:redefine`, and for its reference to its own name: what it replaces. */
  replaced: SchemaNode | undefined = undefined;

  constructor(written: WrittenNode, document: SchemaDocument, parent: SchemaNode | undefined) {
    this.written = written;
    this.kind = written.kind;
    this.document = document;
    this.parent = parent;
    this.children = written.children.map((child) => new SchemaNode(child, document, this));
  }

  get isGlobal(): boolean {
    return this.parent?.kind === "schema" || this.parent?.kind === "redefine";
  }

  get(attribute: string): string | undefined {
    return this.written.attributes.get(attribute);
  }

  has(attribute: string): boolean {
    return this.written.attributes.has(attribute);
  }

  isTrue(attribute: string): boolean {
    return this.get(attribute) === "true" || this.get(attribute) === "1";
  }

  child(...kinds: string[]): SchemaNode | undefined {
    const { children } = this;
    for (let i = 0; i < children.length; i++) if (kinds.includes(children[i].kind)) return children[i];
    return undefined;
  }

  descendants(): SchemaNode[] {
    return this.children.flatMap((child) => [child, ...child.descendants()]);
  }

  error(code: string, problem: string): XmlError {
    return schemaError(code, problem, this.written.location, this.document.url);
  }

  fail(code: string, problem: string): never {
    throw this.error(code, problem);
  }
}
