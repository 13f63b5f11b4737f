import {
  copyString,
  flatten,
  type Item,
  type Location,
  NamespaceMap,
  refuseUnexpanded,
  SequenceReceiver,
  type SingleItem,
  type StartTag,
  type XmlChild,
  XmlError,
} from "@x/receiver-core";

interface Parent {
  /** `undefined` for a document. */
  readonly tag: StartTag | undefined;
  readonly children: XmlChild[];
  readonly scope: NamespaceMap;
}

/** Builds frozen nodes from events, one for each top-level item. */
export class TreeBuilder extends SequenceReceiver {
  readonly #items: SingleItem[] = [];
  readonly #onItem: (item: SingleItem) => void;
  readonly #open: Parent[] = [];
  #text = "";
  #afterAtomic = false;

  /** @param onItem Takes each item as it is finished, in place of `items`, so that memory does not grow. */
  constructor(onItem?: (item: SingleItem) => void) {
    super();
    this.#onItem = onItem ?? ((item) => this.#items.push(item));
  }

  /** The finished items, in order. */
  get items(): readonly SingleItem[] {
    return this.#items;
  }

  override startDocument(): void {
    this.#afterAtomic = false;
    const parent = this.#open.at(-1);
    if (parent === undefined) this.#endText();
    // An inner document stands for its children, so it shares its parent's list.
    this.#open.push({
      tag: undefined,
      children: parent?.children ?? [],
      scope: parent?.scope ?? NamespaceMap.EMPTY,
    });
  }

  override endDocument(): void {
    this.#afterAtomic = false;
    if (this.#open.length === 1) this.#endText();
    const { children } = this.#pop("endDocument");
    if (this.#open.length === 0)
      this.#onItem(Object.freeze({ kind: "document", children: Object.freeze(children) }));
  }

  startElement(tag: StartTag): void {
    refuseUnexpanded(tag);
    this.#endText();
    this.#open.push({ tag, children: [], scope: tag.namespaces });
  }

  endElement(): void {
    this.#endText();
    const { tag, children } = this.#pop("endElement");
    const { name, attributes, namespaces, type } = tag as StartTag;
    const kept = attributes.map((attribute) =>
      Object.freeze({ ...attribute, value: copyString(attribute.value) }),
    );
    this.#add({
      kind: "element",
      name,
      attributes: Object.freeze(kept),
      namespaces,
      inherited: this.#open.at(-1)?.scope ?? NamespaceMap.EMPTY,
      type,
      children: Object.freeze(children),
    });
  }

  characters(text: string): void {
    this.#afterAtomic = false;
    this.#text += text;
  }

  comment(text: string): void {
    this.#endText();
    this.#add({ kind: "comment", value: copyString(text) });
  }

  processingInstruction(target: string, data: string): void {
    this.#endText();
    this.#add({ kind: "processing-instruction", target: copyString(target), data: copyString(data) });
  }

  override append(item: Item, location?: Location, properties?: number): void {
    if (this.#open.length > 0) {
      this.#afterAtomic = this.decompose(item, location, properties, this.#afterAtomic);
      return;
    }
    this.#endText();
    for (const member of flatten(item)) this.#onItem(member);
  }

  override close(): void {
    if (this.#open.length > 0)
      throw new XmlError("XML_BAD_CALL", "the stream ends inside an element or document");
    this.#endText();
  }

  override usesTypeAnnotations(): boolean {
    return true;
  }

  #pop(method: "endElement" | "endDocument"): Parent {
    const parent = this.#open.pop();
    if (parent !== undefined && (parent.tag !== undefined) === (method === "endElement")) return parent;
    throw new XmlError("XML_BAD_CALL", `${method} has no start to match`);
  }

  #endText(): void {
    this.#afterAtomic = false;
    if (this.#text !== "") this.#add({ kind: "text", value: copyString(this.#text) });
    this.#text = "";
  }

  #add(node: XmlChild): void {
    const parent = this.#open.at(-1);
    if (parent) parent.children.push(Object.freeze(node));
    else this.#onItem(Object.freeze(node));
  }
}
