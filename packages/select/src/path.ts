import { isNCName, XmlError } from "@x/receiver-core";

/** How a path is read. */
export interface PathOptions {
  /** What prefixes mean. One that is not here means what it does in the document, at that element. */
  readonly namespaces?: Readonly<Record<string, string>> | undefined;
}

/** A part that is left out matches anything. */
export interface NameTest {
  readonly uri?: string | undefined;
  /** A prefix for the document to resolve. */
  readonly prefix?: string | undefined;
  readonly localName?: string | undefined;
  /** The local name, if it was written with nothing about its namespace. */
  readonly bareName?: string | undefined;
}

export interface Step {
  /** Whether it matches at any depth below the step before, and not only as a child. */
  readonly isDeep: boolean;
  readonly name: NameTest;
  readonly attributes: readonly { readonly name: NameTest; readonly value: string | undefined }[];
  readonly next: Step | undefined;
}

const NAME = /(?:Q\{([^{}]*)\}|([-.\w\x80-\uffff]+|\*):(?!:))?([-.\w\x80-\uffff]+|\*)/y;
const LITERAL = /'((?:[^']|'')*)'|"((?:[^"]|"")*)"/y;
const SUBSET = "paths are made of /a/b, //b, *, p:b, *:b, Q{uri}b, a|b, [@k] and [@k='v']";

/** Reads the streamable subset of XPath. */
export class PathReader {
  readonly #path: string;
  readonly #namespaces: Map<string, string>;
  #index = 0;

  constructor(path: string, { namespaces = {} }: PathOptions) {
    this.#path = path;
    this.#namespaces = new Map(Object.entries(namespaces));
  }

  /** The first step of each path in the union. */
  read(): Step[] {
    const union: Step[] = [];
    do union.push(this.#steps(this.#take("//") || !this.#take("/")));
    while (this.#take("|"));
    if (this.#index < this.#path.length) this.#refuse();
    return union;
  }

  #steps(isDeep: boolean): Step {
    const name = this.#name();
    const attributes: Step["attributes"][number][] = [];
    while (this.#take("[")) {
      if (!this.#take("@")) this.#refuse();
      attributes.push({ name: this.#name(), value: this.#take("=") ? this.#literal() : undefined });
      if (!this.#take("]")) this.#refuse();
    }
    const isNextDeep = this.#take("//");
    return {
      isDeep,
      name,
      attributes,
      next: isNextDeep || this.#take("/") ? this.#steps(isNextDeep) : undefined,
    };
  }

  #name(): NameTest {
    const [whole, braced, prefix, local] = this.#match(NAME);
    if ([prefix ?? "*", local].some((part) => part !== "*" && !isNCName(part))) this.#refuse();
    this.#index += whole.length;
    const localName = local === "*" ? undefined : local;
    if (prefix === undefined && braced === undefined) return { localName, bareName: localName };
    if (prefix === undefined || prefix === "*") return { uri: braced, localName };
    const uri = this.#namespaces.get(prefix);
    return uri === undefined ? { prefix, localName } : { uri, localName };
  }

  #literal(): string {
    const [whole, single, double] = this.#match(LITERAL);
    this.#index += whole.length;
    return single?.replaceAll("''", "'") ?? double.replaceAll('""', '"');
  }

  #match(pattern: RegExp): RegExpExecArray {
    this.#skipSpace();
    pattern.lastIndex = this.#index;
    return pattern.exec(this.#path) ?? this.#refuse();
  }

  #take(token: string): boolean {
    this.#skipSpace();
    if (!this.#path.startsWith(token, this.#index)) return false;
    this.#index += token.length;
    return true;
  }

  #skipSpace(): void {
    while (/\s/.test(this.#path.charAt(this.#index))) this.#index++;
  }

  #refuse(): never {
    const rest = this.#path.slice(this.#index);
    const problem = rest === "" ? "ends too early" : `leaves the supported subset at "${rest}"`;
    throw new XmlError("XPST0003", `the path "${this.#path}" ${problem}; ${SUBSET}`);
  }
}
