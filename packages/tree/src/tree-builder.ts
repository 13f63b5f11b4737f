import {
  type Attribute,
  asText,
  copyString,
  flatten,
  type Item,
  type Location,
  NamespaceMap,
  refuseUnexpanded,
  SequenceReceiver,
  type SingleItem,
  type SourceText,
  type StartTag,
  type XmlChild,
  XmlError,
} from "@x/receiver-core";

interface Parent {
  /** `undefined` for a document. */
  readonly tag: StartTag | undefined;
  readonly attributes: readonly Attribute[];
  readonly children: XmlChild[];
  readonly scope: NamespaceMap;
}

/** Builds frozen nodes from events, one for each top-level item. */
export class TreeBuilder extends SequenceReceiver {
  readonly #items: SingleItem[] = [];
  readonly #onItem: (item: SingleItem) => void;
  readonly #open: Parent[] = [];
  #text = "";
  #textSources: SourceText[] = [];
  #afterAtomic = false;
  /** How many items came before the stream that is open or has failed, if there is one. */
  #earlierItems: number | undefined;

  /** @param onItem Takes each item as it is finished, in place of `items`, so that memory does not grow. */
  constructor(onItem?: (item: SingleItem) => void) {
    super();
    this.#onItem = onItem ?? ((item) => this.#items.push(item));
  }

  /** The finished items, in order. Those of a stream that failed go at the next `open`. */
  get items(): readonly SingleItem[] {
    return this.#items;
  }

  override open(): void {
    this.#earlierItems ??= this.#items.length;
    this.#items.length = this.#earlierItems;
    this.#open.length = 0;
    this.#text = "";
    this.#textSources = [];
    this.#afterAtomic = false;
  }

  override startDocument(): void {
    this.#afterAtomic = false;
    const parent = this.#open.at(-1);
    if (parent === undefined) this.#endText();
    // An inner document stands for its children, so it shares its parent's list.
    this.#open.push({
      tag: undefined,
      attributes: [],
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
    const attributes = tag.attributes.map((attribute) =>
      Object.freeze({ ...attribute, value: keep(attribute.value, "an attribute value") }),
    );
    this.#open.push({ tag, attributes, children: [], scope: tag.namespaces });
  }

  endElement(): void {
    this.#endText();
    const { tag, attributes, children } = this.#pop("endElement");
    const { name, namespaces, type, location } = tag as StartTag;
    this.#add({
      kind: "element",
      name,
      attributes: Object.freeze(attributes),
      namespaces,
      inherited: this.#open.at(-1)?.scope ?? NamespaceMap.EMPTY,
      type,
      children: Object.freeze(children),
      ...sourceOf(location),
    });
  }

  characters(text: string, location?: Location): void {
    if (location?.source) this.#textSources.push(location.source);
    this.#afterAtomic = false;
    this.#text += asText(text);
  }

  comment(text: string, location?: Location): void {
    this.#endText();
    this.#add({ kind: "comment", value: keep(text, "a comment"), ...sourceOf(location) });
  }

  processingInstruction(target: string, data: string, location?: Location): void {
    this.#endText();
    this.#add({
      kind: "processing-instruction",
      target: keep(target, "an instruction's target"),
      data: keep(data, "an instruction's data"),
      ...sourceOf(location),
    });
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
    this.#earlierItems = undefined;
  }

  override usesTypeAnnotations(): boolean {
    return true;
  }

  /** Items stay whole at the top level only. */
  override handlesAppend(): boolean {
    return this.#open.length === 0;
  }

  #pop(method: "endElement" | "endDocument"): Parent {
    const parent = this.#open.pop();
    if (parent !== undefined && (parent.tag !== undefined) === (method === "endElement")) return parent;
    throw new XmlError("XML_BAD_CALL", `${method} has no start to match`);
  }

  #endText(): void {
    this.#afterAtomic = false;
    const sources = this.#textSources.length > 0 ? { sources: this.#textSources.splice(0) } : undefined;
    if (this.#text !== "") this.#add({ kind: "text", value: copyString(this.#text), ...sources });
    this.#text = "";
  }

  #add(node: XmlChild): void {
    const parent = this.#open.at(-1);
    if (parent) parent.children.push(Object.freeze(node));
    else this.#onItem(Object.freeze(node));
  }
}

function sourceOf(location: Location | undefined): { source: SourceText } | undefined {
  return location?.source && { source: location.source };
}

function keep(text: string, what: string): string {
  return copyString(asText(text, what));
}
