import { ParseOption, XmlDocument, type XmlNode } from "libxml2-wasm";

export const NAMESPACES: Readonly<Record<string, string>> = { p: "urn:p" };

/** What libxml2 makes of expressions on one document. */
export class Oracle {
  readonly #document: XmlDocument;

  constructor(xml: string) {
    this.#document = XmlDocument.fromString(xml, { option: ParseOption.XML_PARSE_NOCDATA });
  }

  /** Of an expression that gives no nodes. */
  value(expression: string): unknown {
    return this.#document.eval(expression, NAMESPACES);
  }

  /** For each node: how many nodes start after it, or after its element, and its name. */
  places(expression: string): string[] {
    // The wrapper has no object for the document node, so each node is described by an expression.
    return Array.from({ length: this.value(`count(${expression})`) as number }, (_, i) => {
      // A plain [1] takes a shortcut in libxml2 that can miss the first node of a union.
      const node = `(${expression})[position() = ${i + 1}]`;
      const owner = `${node}/ancestor-or-self::node()[count(. | ../@*) != count(../@*)][1]`;
      const later = `count(${owner}/following::node()) + count(${owner}/descendant::node())`;
      return this.value(`concat(${later}, ' ', name(${node}))`) as string;
    });
  }

  /** The value of `field` on each element that `path` gives. */
  fields(path: string, field: string): unknown[] {
    return (this.value(path) as XmlNode[]).map((element) => element.eval(field, NAMESPACES));
  }

  dispose(): void {
    this.#document.dispose();
  }
}
