import type { Random } from "../mutate.ts";

const ELEMENTS = ["a", "a", "b", "b", "c", "p:d", "div"];
const ATTRIBUTES = ["k", "k", "n", "p:m", "xml:lang"];
const VALUES = ["", "1", "2", "2", "-3", "0.5", " 10 ", "x", "x", "x y", "en", "en-GB", "é🌲", "i1", "i2 i3"];
const AXES = [
  "ancestor",
  "ancestor-or-self",
  "descendant",
  "descendant-or-self",
  "following",
  "following-sibling",
  "parent",
  "preceding",
  "preceding-sibling",
  "self",
];
const POSITIONS = [
  "1",
  "1",
  "2",
  "3",
  "last()",
  "last()",
  "last() - 1",
  "position() < 3",
  "position() > 1",
  "position() = last()",
  "position() mod 2 = 0",
  "position() != last()",
  "0",
  "1.5",
];
const COMPARISONS = ["=", "=", "!=", "<", "<=", ">", ">="];

/** Makes small documents and expressions from few names and values, so that they often meet. */
export class Generator {
  readonly #random: Random;
  #ids = 0;

  constructor(random: Random) {
    this.#random = random;
  }

  document(): string {
    this.#ids = 0;
    const around = (): string => this.#pick(["", "", "<!--x-->", "<?t 1?>"]);
    return around() + this.#element(2 + this.#random(3), ' xmlns:p="urn:p"') + around();
  }

  /** @param isTop Whether there is no context node that we and libxml2 agree on. */
  any(depth: number, isTop: boolean): string {
    const kinds = [this.nodes, this.nodes, this.#string, this.#number, this.#boolean];
    return this.#pick(kinds).call(this, depth, isTop);
  }

  nodes(depth: number, isTop: boolean): string {
    const inner = (): string => this.nodes(depth - 1, isTop);
    const choice = depth > 0 ? this.#random(20) : 20;
    if (choice < 2) return `${inner()} | ${inner()}`;
    if (choice < 4)
      return `(${inner()})${this.#predicate(depth)}${this.#pick(["", `/${this.#steps(depth - 1)}`])}`;
    if (choice < 5) return `(${inner()})${this.#pick(["/", "//"])}${this.#steps(depth - 1)}`;
    if (choice < 6 && this.#random(3) === 0) return `id(${this.#pick([inner(), "'i2'", "'i3 i1'"])})`;
    return (
      this.#pick(isTop ? ["//", "//", "//", "/", "/*/"] : ["", "", "", "", "", "../", ".//", "/", "//"]) +
      this.#steps(depth)
    );
  }

  #pick<Value>(values: readonly Value[]): Value {
    return values[this.#random(values.length)];
  }

  #some(most: number, make: () => string): string[] {
    return Array.from({ length: this.#random(most + 1) }, make);
  }

  #element(depth: number, declaration = ""): string {
    const name = this.#pick(ELEMENTS);
    const attributes = [...new Set(this.#some(2, () => this.#pick(ATTRIBUTES)))].map(
      (it) => ` ${it}="${this.#pick(VALUES)}"`,
    );
    const id = this.#random(4) === 0 ? ` xml:id="i${++this.#ids}"` : "";
    const child = (): string => {
      const choice = this.#random(depth > 0 ? 20 : 7);
      if (choice < 5) return this.#pick(VALUES);
      return choice < 7
        ? this.#pick(["<!--2-->", "<?t x?>", "<?u?>", "<![CDATA[1]]>"])
        : this.#element(depth - 1);
    };
    return `<${name}${declaration}${attributes.join("")}${id}>${this.#some(depth > 0 ? 5 : 1, child).join("")}</${name}>`;
  }

  #steps(depth: number): string {
    return [
      this.#step(depth),
      ...this.#some(2, () => this.#pick(["/", "/", "/", "//"]) + this.#step(depth)),
    ].join("");
  }

  #step(depth: number): string {
    const choice = this.#random(24);
    if (choice < 3) return choice === 0 ? "." : "..";
    const predicates = this.#random(2) === 0 ? "" : this.#some(2, () => this.#predicate(depth)).join("");
    if (choice < 6) return `@${this.#pick([...ATTRIBUTES, "*", "*", "p:*"])}${predicates}`;
    const test = this.#pick([
      ...ELEMENTS,
      "*",
      "*",
      "*",
      "p:*",
      "node()",
      "node()",
      "text()",
      "text()",
      this.#pick(["comment()", "processing-instruction()", "processing-instruction('t')"]),
    ]);
    return `${choice < 15 ? `${this.#pick(AXES)}::` : ""}${test}${predicates}`;
  }

  #predicate(depth: number): string {
    if (depth <= 0 || this.#random(3) === 0) return `[${this.#pick(POSITIONS)}]`;
    return `[${this.#random(2) === 0 ? this.#boolean(depth - 1, false) : this.any(depth - 1, false)}]`;
  }

  #string(depth: number, isTop: boolean): string {
    if (depth <= 0) return `'${this.#pick(VALUES)}'`;
    // A number is not turned into text here, since libxml2 rounds that to 15 digits and may use an exponent.
    const text = (): string =>
      this.#pick([this.nodes, this.#string, this.#string, this.#boolean]).call(this, depth - 1, isTop);
    const [nodes, number] = [
      (): string => this.nodes(depth - 1, isTop),
      (): string => this.#number(depth - 1, isTop),
    ];
    return this.#pick([
      () => `${this.#pick(["string", "normalize-space"])}(${!isTop && this.#random(4) === 0 ? "" : text()})`,
      () =>
        `${this.#pick(["name", "local-name", "namespace-uri"])}(${!isTop && this.#random(4) === 0 ? "" : nodes()})`,
      () => `${this.#pick(["concat", "substring-before", "substring-after"])}(${text()}, ${text()})`,
      () => `substring(${text()}, ${number()}${this.#pick(["", `, ${number()}`])})`,
      () => `translate(${text()}, ${text()}, ${text()})`,
      () => `string(count(${nodes()}) div 4)`,
    ])();
  }

  #number(depth: number, isTop: boolean): string {
    if (depth <= 0) return this.#pick(["0", "1", "2", "3", ".5", "2.5", "10"]);
    const any = (): string => `(${this.any(depth - 1, isTop)})`;
    return this.#pick([
      () => `${this.#pick(["count", "count", "sum"])}(${this.nodes(depth - 1, isTop)})`,
      () => `${this.#pick(["number", "floor", "ceiling", "round", "-"])}${any()}`,
      () => `${any()} ${this.#pick(["+", "-", "*", "div", "mod"])} ${any()}`,
      () => `${this.#number(0, isTop)} ${this.#pick(["+", "-", "*"])} ${this.#number(depth - 1, isTop)}`,
      () => `string-length(${!isTop && this.#random(2) === 0 ? "" : this.#string(depth - 1, isTop)})`,
    ])();
  }

  #boolean(depth: number, isTop: boolean): string {
    const any = (): string => `(${this.any(Math.max(0, depth - 1), isTop)})`;
    const nodes = (): string => this.nodes(depth - 1, isTop);
    return this.#pick([
      () => `${any()} ${this.#pick(COMPARISONS)} ${any()}`,
      () => `(${nodes()}) ${this.#pick(COMPARISONS)} ${any()}`,
      () => `${any()} ${this.#pick(["and", "or"])} ${any()}`,
      () => `${this.#pick(["not", "boolean"])}${any()}`,
      () => `${this.#pick(["contains", "starts-with"])}(${nodes()}, ${this.#string(depth - 1, isTop)})`,
      () => this.#pick(["true()", "false()", isTop ? "true()" : "lang('en')"]),
    ])();
  }
}
