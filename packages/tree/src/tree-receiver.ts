import {
  asText,
  type DocType,
  type Item,
  type Location,
  ProxyReceiver,
  type StartTag,
} from "@x/receiver-core";

/** Turns a sequence into tree events: no items, no documents inside anything, and no empty text. */
export class TreeReceiver extends ProxyReceiver {
  /** Open elements and documents; an item that is being taken apart counts as one. */
  #depth = 0;
  #afterAtomic = false;

  override open(): void {
    this.#depth = 0;
    this.#afterAtomic = false;
    super.open();
  }

  override startDocument(properties?: number): void {
    this.#afterAtomic = false;
    if (this.#depth++ === 0) this.next.startDocument(properties);
  }

  override docType(docType: DocType, location?: Location, properties?: number): void {
    if (this.#depth <= 1) this.next.docType(docType, location, properties);
  }

  override endDocument(): void {
    this.#afterAtomic = false;
    if (--this.#depth === 0) this.next.endDocument();
  }

  override startElement(tag: StartTag): void {
    this.#afterAtomic = false;
    this.#depth++;
    this.next.startElement(tag);
  }

  override endElement(): void {
    this.#afterAtomic = false;
    this.#depth--;
    this.next.endElement();
  }

  override characters(text: string, location?: Location, properties?: number): void {
    this.#afterAtomic = false;
    if (text !== "") this.next.characters(asText(text), location, properties);
  }

  override comment(text: string, location?: Location, properties?: number): void {
    this.#afterAtomic = false;
    this.next.comment(text, location, properties);
  }

  override processingInstruction(
    target: string,
    data: string,
    location?: Location,
    properties?: number,
  ): void {
    this.#afterAtomic = false;
    this.next.processingInstruction(target, data, location, properties);
  }

  override entityReference(name: string, location?: Location): void {
    this.#afterAtomic = false;
    this.next.entityReference(name, location);
  }

  override append(item: Item, location?: Location, properties?: number): void {
    this.#depth++;
    this.#afterAtomic = this.decompose(item, location, properties, this.#afterAtomic);
    this.#depth--;
  }
}
