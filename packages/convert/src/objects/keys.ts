import {
  asText,
  copyString,
  NamespaceMap,
  type NodeName,
  nodeName,
  qualifiedName,
  type StartTag,
  stringValue,
  XMLNS_NAMESPACE,
} from "@x/receiver-core";
import { Literal, NameTable } from "@x/receiver-core/output";
import type { Leaf, Scalar } from "../record-reader.ts";
import { typedValue } from "./typed-values.ts";

export type Fields = Record<string, unknown>;

export const TEXT = "#text";
export const ATTRIBUTE_PREFIX = "@_";

/** What a name is called in an object. */
export class Key {
  readonly ofElement: string;
  readonly ofAttribute: string;
  /** Whether it is an array even where it comes once. */
  readonly isArray: boolean;
  /** Whether every object seems to have it, as with `constructor` and `__proto__`. */
  readonly isInherited: boolean;
  #asArray: Key | undefined;
  #elementLabel: Literal | undefined;
  #attributeLabel: Literal | undefined;

  constructor(written: string, isArray: boolean) {
    this.ofElement = written;
    this.ofAttribute = ATTRIBUTE_PREFIX + written;
    this.isArray = isArray;
    this.isInherited = written in Object.prototype;
  }

  get asArray(): Key {
    this.#asArray ??= new Key(this.ofElement, true);
    return this.#asArray;
  }

  /** `"name":` */
  get elementLabel(): Literal {
    this.#elementLabel ??= new Literal(`${JSON.stringify(this.ofElement)}:`);
    return this.#elementLabel;
  }

  /** `"@_name":` */
  get attributeLabel(): Literal {
    this.#attributeLabel ??= new Literal(`${JSON.stringify(this.ofAttribute)}:`);
    return this.#attributeLabel;
  }
}

interface Declaration {
  readonly key: Key;
  readonly uri: string;
}

/** Turns names into keys, and attributes into fields. */
export class Keys {
  /** Whether what a validator says of the values counts. */
  readonly isTyped: boolean;
  /** Whether strings are copied, since those that are kept for long must not keep their input chunk alive. */
  readonly #copies: boolean;
  readonly #table: NameTable<Key>;
  /** Records mostly inherit the same namespaces, one after another. */
  #last = { scope: NamespaceMap.EMPTY, outer: NamespaceMap.EMPTY, declarations: NO_DECLARATIONS };

  constructor(arrays: readonly string[], copies: boolean, isTyped: boolean) {
    this.isTyped = isTyped;
    const wanted = new Set(arrays);
    this.#copies = copies;
    this.#table = new NameTable((name) => {
      const written = qualifiedName(name);
      return new Key(written, wanted.has(written) || wanted.has(name.localName));
    });
  }

  of(name: NodeName): Key {
    return this.#table.get(name);
  }

  kept(text: string): string {
    return this.#copies ? copyString(text) : text;
  }

  /** The value of a text, by the properties of its element or attribute. */
  value(text: string, properties: number): Scalar {
    return this.isTyped ? typedValue(this.kept(text), properties) : this.kept(text);
  }

  /** Adds the namespace declarations and attributes of a tag. */
  addAttributes(fields: Fields, { namespaces, attributes }: StartTag, outer: NamespaceMap): Fields {
    if (namespaces !== outer)
      for (const { key, uri } of this.declarations(namespaces, outer)) fields[key.ofAttribute] = uri;
    for (let i = 0; i < attributes.length; i++) {
      const { name, value, properties } = attributes[i];
      fields[this.of(name).ofAttribute] = this.value(asText(value, "an attribute value"), properties);
    }
    return fields;
  }

  hasAttributes({ namespaces, attributes }: StartTag, outer: NamespaceMap): boolean {
    return attributes.length > 0 || this.declarations(namespaces, outer).length > 0;
  }

  declarations(scope: NamespaceMap, outer: NamespaceMap): readonly Declaration[] {
    if (scope === outer) return NO_DECLARATIONS;
    if (this.#last.scope !== scope || this.#last.outer !== outer) {
      const declarations = scope
        .declarationsSince(outer)
        .filter(({ prefix, uri }) => prefix === "" || uri !== "")
        .map(({ prefix, uri }) => ({ key: this.of(declarationName(prefix)), uri }));
      this.#last = { scope, outer, declarations };
    }
    return this.#last.declarations;
  }

  /** A node that is a record by itself. */
  leaf(leaf: Leaf): Fields {
    return { [this.#keyOfLeaf(leaf)]: this.kept(stringValue(leaf)) };
  }

  #keyOfLeaf(leaf: Leaf): string {
    if (leaf.kind === "attribute") return this.of(leaf.name).ofAttribute;
    if (leaf.kind === "namespace") return this.of(declarationName(leaf.prefix)).ofAttribute;
    return leaf.kind === "processing-instruction" ? `?${leaf.target}` : `#${leaf.kind}`;
  }
}

const NO_DECLARATIONS: readonly Declaration[] = [];

function declarationName(prefix: string): NodeName {
  return nodeName(prefix === "" ? "xmlns" : `xmlns:${prefix}`, XMLNS_NAMESPACE);
}

const QUOTED = /"[^"]*"|'[^']*'/g;
/** A word, with the value that follows it if one does. */
const WORD = /([^\s=]+)(?:\s*=\s*("[^"]*"|'[^']*'))?/g;
const REFERENCE = /&(?:amp|lt|gt|quot|#13);/g;
const REFERRED_TO: Readonly<Record<string, string>> = {
  "&amp;": "&",
  "&lt;": "<",
  "&gt;": ">",
  "&quot;": '"',
  "&#13;": "\r",
};

/** What looks like attributes in an instruction's data, which is all that these shapes keep of it. */
export function pseudoAttributes(data: string): Fields | undefined {
  if (/["']/.test(data.replace(QUOTED, ""))) return undefined;
  let fields: Fields | undefined;
  for (const [, name, quoted] of data.matchAll(WORD)) {
    if (quoted === undefined) continue;
    fields ??= {};
    fields[ATTRIBUTE_PREFIX + name] = copyString(
      quoted.slice(1, -1).replace(REFERENCE, (it) => REFERRED_TO[it]),
    );
  }
  return fields;
}
