import {
  asText,
  type DocType,
  flatten,
  type Item,
  itemKind,
  type Location,
  NamespaceMap,
  ProxyReceiver,
  type Receiver,
  ReceiverOption,
  type StartTag,
  type Surroundings,
  type XmlAttribute,
  XmlError,
  type XmlText,
} from "@x/receiver-core";

/** A top-level item that has no children. */
export type Leaf = { readonly location: Location | undefined; send(): void } & (
  | { readonly kind: "attribute"; readonly attribute: XmlAttribute }
  | { readonly kind: "text"; readonly isCdata: boolean }
  | { readonly kind: "comment" }
  | { readonly kind: "processing-instruction"; readonly target: string; readonly data: string }
);

const NOWHERE: Surroundings = {
  namespaces: NamespaceMap.EMPTY,
  indentation: undefined,
  parentIndentation: undefined,
  takeLine() {},
};

/** Tells a subclass of each top-level item, and sends what is inside an element or document to `inside`. */
export abstract class ItemEditor extends ProxyReceiver {
  protected inside: Receiver;
  #depth = 0;
  /** Loose text is one node, however many events it comes in. */
  #text: [text: string, location: Location | undefined, properties: number | undefined][] = [];
  #afterAtomic = false;

  constructor(next: Receiver) {
    super(next);
    this.inside = next;
  }

  /** @param tag There is none for a document. */
  protected abstract enter(tag: StartTag | undefined, send: () => void): void;
  protected abstract leave(send: () => void): void;
  protected abstract editLeaf(leaf: Leaf): void;

  protected get surroundings(): Surroundings {
    return this.getPipelineConfiguration().surroundings ?? NOWHERE;
  }

  override open(): void {
    this.inside = this.next;
    this.#depth = 0;
    this.#text = [];
    this.#afterAtomic = false;
    super.open();
  }

  override startDocument(properties?: number): void {
    if (this.#isInside(1)) this.inside.startDocument(properties);
    else this.enter(undefined, () => this.next.startDocument(properties));
  }

  override endDocument(): void {
    if (this.#isInside(-1)) this.inside.endDocument();
    else this.leave(() => this.next.endDocument());
  }

  override docType(docType: DocType, location?: Location, properties?: number): void {
    this.inside.docType(docType, location, properties);
  }

  override startElement(tag: StartTag): void {
    if (this.#isInside(1)) this.inside.startElement(tag);
    else this.enter(tag, () => this.next.startElement(tag));
  }

  override endElement(): void {
    if (this.#isInside(-1)) this.inside.endElement();
    else this.leave(() => this.next.endElement());
  }

  override characters(text: string, location?: Location, properties?: number): void {
    this.#afterAtomic = false;
    if (this.#depth > 0) this.inside.characters(text, location, properties);
    else if (text !== "") this.#text.push([asText(text), location, properties]);
  }

  override entityReference(name: string, location?: Location): void {
    (this.#isInside(0) ? this.inside : this.next).entityReference(name, location);
  }

  override comment(text: string, location?: Location, properties?: number): void {
    if (this.#isInside(0)) this.inside.comment(text, location, properties);
    else
      this.editLeaf({ kind: "comment", location, send: () => this.next.comment(text, location, properties) });
  }

  override processingInstruction(
    target: string,
    data: string,
    location?: Location,
    properties?: number,
  ): void {
    const send = (): void => this.next.processingInstruction(target, data, location, properties);
    if (this.#isInside(0)) this.inside.processingInstruction(target, data, location, properties);
    else this.editLeaf({ kind: "processing-instruction", target, data, location, send });
  }

  override append(item: Item, location?: Location, properties?: number): void {
    for (const member of flatten(item)) {
      const kind = itemKind(member);
      const send = (): void => this.next.append(member, location, properties);
      if (this.#depth === 0 && kind === "attribute") {
        this.#endText();
        this.editLeaf({ kind, attribute: member as XmlAttribute, location, send });
      } else if (this.#depth === 0 && kind === "text") {
        this.#endText();
        this.editLeaf({
          kind,
          isCdata: (member as XmlText).sources?.[0].section !== undefined,
          location,
          send,
        });
      } else {
        this.#afterAtomic = this.decompose(member, location, properties, this.#afterAtomic);
      }
    }
  }

  override handlesAppend(): boolean {
    return true;
  }

  protected override beforeClose(): void {
    this.#endText();
  }

  /** Takes a step in or out, and tells whether the event lies inside a top-level item. */
  #isInside(step: number): boolean {
    this.#afterAtomic = false;
    if (this.#depth === 0) this.#endText();
    this.#depth += step;
    return this.#depth > Math.max(step, 0);
  }

  #endText(): void {
    if (this.#text.length === 0) return;
    const pieces = this.#text.splice(0);
    const [[, location, properties = 0]] = pieces;
    const send = (): void => {
      for (const piece of pieces) this.next.characters(...piece);
    };
    this.editLeaf({ kind: "text", isCdata: (properties & ReceiverOption.USE_CDATA) !== 0, location, send });
  }
}

/** What to throw for an edit that makes no sense on its match. */
export function unfit(problem: string, location?: Location): XmlError {
  return new XmlError("XML_BAD_EDIT", problem, { location });
}
