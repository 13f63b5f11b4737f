import { type ItemKind, isNCName, XML_NAMESPACE, XmlError } from "@x/receiver-core";
import { derivesFrom, isBuiltIn } from "./schema-types.ts";

/** What one item must be. A part that is left out matches anything. */
export interface ItemTest {
  readonly kind?: ItemKind | "node";
  readonly uri?: string | undefined;
  readonly localName?: string | undefined;
  readonly type?: string | undefined;
  /** For a document, the test of its one element. */
  readonly root?: ItemTest | undefined;
}

export interface SequenceType {
  readonly item: ItemTest;
  readonly min: number;
  readonly max: number;
}

const SCHEMA_NAMESPACE = "http://www.w3.org/2001/XMLSchema";
const TOKEN = /(?:Q\{[^{}]*\}|\*:)(?:[^\s(),?*+"']+|\*)|[^\s(),?*+"']+(?:(?<=:)\*)?|"[^"]*"|'[^']*'|\S/g;
const PLAIN_TESTS = new Map<string, ItemTest>([
  ["item", {}],
  ["node", { kind: "node" }],
  ["text", { kind: "text" }],
  ["comment", { kind: "comment" }],
  ["namespace-node", { kind: "namespace" }],
]);

/** Reads the SequenceType of XPath 3.1, without the parts that need a schema or a function's signature. */
export class SequenceTypeReader {
  readonly #text: string;
  readonly #tokens: string[];
  readonly #namespaces: Map<string, string>;

  constructor(text: string, namespaces: Readonly<Record<string, string>> = {}) {
    this.#text = text;
    this.#tokens = [...(text.match(TOKEN) ?? [])];
    this.#namespaces = new Map([
      ["xs", SCHEMA_NAMESPACE],
      ["xml", XML_NAMESPACE],
      ...Object.entries(namespaces),
    ]);
  }

  read(): SequenceType {
    let type: SequenceType = { item: {}, min: 0, max: 0 };
    if (this.#take("empty-sequence")) {
      this.#expect("(");
      this.#expect(")");
    } else {
      const item = this.#itemTest();
      const sign = ["?", "*", "+"].find((candidate) => this.#take(candidate));
      type = {
        item,
        min: sign === "?" || sign === "*" ? 0 : 1,
        max: sign === "*" || sign === "+" ? Infinity : 1,
      };
    }
    if (this.#tokens.length > 0) this.#unexpected("nothing more");
    return type;
  }

  #itemTest(): ItemTest {
    if (this.#tokens[1] !== "(") {
      const type = this.#typeName();
      const isAtomic = !isBuiltIn(type) || type === "xs:numeric" || derivesFrom(type, "xs:anyAtomicType");
      return isAtomic ? { kind: "atomic", type } : this.#fail("XPST0051", `${type} is not an atomic type`);
    }
    const [keyword] = this.#tokens.splice(0, 2);
    const test = PLAIN_TESTS.get(keyword) ?? this.#testWithArguments(keyword);
    this.#expect(")");
    return test;
  }

  #testWithArguments(keyword: string): ItemTest {
    const isBare = this.#tokens[0] === ")";
    switch (keyword) {
      case "element":
      case "attribute": {
        const name = isBare ? {} : this.#name(keyword === "element" ? (this.#namespaces.get("") ?? "") : "");
        const type = this.#take(",") ? this.#typeName() : undefined;
        // A nilled element matches with or without it.
        if (type !== undefined && keyword === "element") this.#take("?");
        return { kind: keyword, ...name, type };
      }
      case "document-node":
        if (!isBare && this.#tokens[0] !== "element") this.#unexpected("element(...)");
        return { kind: "document", root: isBare ? undefined : this.#itemTest() };
      case "processing-instruction": {
        const target = isBare ? undefined : (this.#tokens[0] ?? "").replace(/^(["'])\s*(.*?)\s*\1$/, "$2");
        if (target !== undefined && !isNCName(target)) this.#unexpected("a target");
        if (!isBare) this.#tokens.shift();
        return { kind: keyword, localName: target };
      }
      case "function":
      case "map":
        this.#expect("*");
        return { kind: keyword };
      default:
        return this.#fail(
          "XPST0003",
          `${keyword}() is not supported; use item(), node(), element(), attribute(), document-node(), text(), ` +
            "comment(), processing-instruction(), namespace-node(), function(*), map(*) or an atomic type",
        );
    }
  }

  #name(defaultUri: string): Pick<ItemTest, "uri" | "localName"> {
    const [, braced, prefix, local] = /^(?:Q\{(.*)\}|([^:]*):)?(.*)$/s.exec(
      this.#tokens[0] ?? "",
    ) as string[];
    if (local !== "*" && !isNCName(local)) this.#unexpected("a name");
    this.#tokens.shift();
    const localName = local === "*" ? undefined : local;
    if (prefix === undefined) return { uri: braced ?? (localName && defaultUri), localName };
    if (prefix === "*") return { localName };
    const uri = this.#namespaces.get(prefix);
    if (uri === undefined)
      this.#fail("XPST0081", `the prefix "${prefix}" is not bound; write Q{uri}${local}`);
    return { uri, localName };
  }

  #typeName(): string {
    const isBraced = this.#tokens[0]?.startsWith("Q{");
    const { uri, localName } = this.#name("");
    const type = uri === SCHEMA_NAMESPACE ? `xs:${localName}` : `Q{${uri}}${localName}`;
    if (isBuiltIn(type) || ((uri || isBraced) && uri !== SCHEMA_NAMESPACE && localName)) return type;
    const cure = "a type looks like xs:integer, and an element like element(name)";
    return this.#fail("XPST0051", `there is no type "${localName ?? "*"}"; ${cure}`);
  }

  #take(token: string): boolean {
    return this.#tokens[0] === token && this.#tokens.shift() !== undefined;
  }

  #expect(token: string): void {
    if (!this.#take(token)) this.#unexpected(`"${token}"`);
  }

  #unexpected(expected: string): never {
    const found = this.#tokens.length > 0 ? `"${this.#tokens[0]}"` : "the end";
    return this.#fail("XPST0003", `expected ${expected}, found ${found}`);
  }

  #fail(code: string, problem: string): never {
    throw new XmlError(code, `in the type "${this.#text}": ${problem}`);
  }
}
