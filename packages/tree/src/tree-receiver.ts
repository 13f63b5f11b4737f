import {
  asText,
  type DocType,
  flatten,
  type Item,
  itemKind,
  type Location,
  ProxyReceiver,
  type Receiver,
  type StartTag,
} from "@x/receiver-core";

/** Turns a sequence into tree events: no items, no documents inside anything, and no empty text. */
export class TreeReceiver extends ProxyReceiver {
  /** Open elements and documents; an item that is being taken apart counts as one. */
  #depth = 0;
  /** Open documents that stand for their children. */
  #innerDocuments = 0;
  #afterAtomic = false;

  override open(): void {
    this.#depth = 0;
    this.#innerDocuments = 0;
    this.#afterAtomic = false;
    super.open();
  }

  override startDocument(properties?: number): void {
    this.#afterAtomic = false;
    if (this.#depth++ === 0) this.next.startDocument(properties);
    else this.#innerDocuments++;
  }

  override docType(docType: DocType, location?: Location, properties?: number): void {
    if (this.#depth <= 1) this.next.docType(docType, location, properties);
  }

  override endDocument(): void {
    this.#afterAtomic = false;
    if (this.#innerDocuments > 0) {
      this.#innerDocuments--;
      this.#depth--;
    } else {
      this.#depth = 0;
      this.next.endDocument();
    }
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

  override handlesAppend(): boolean {
    return false;
  }

  /** Attribute and namespace nodes go on whole if an `Outputter` is there to take them. */
  override append(item: Item, location?: Location, properties?: number): void {
    const [depth, innerDocuments] = [this.#depth++, this.#innerDocuments];
    try {
      for (const member of flatten(item)) {
        const kind = itemKind(member);
        if ((kind === "attribute" || kind === "namespace") && leadsToOutputter(this.next)) {
          this.next.append(member, location, properties);
          this.#afterAtomic = false;
        } else {
          this.#afterAtomic = this.decompose(member, location, properties, this.#afterAtomic);
        }
      }
    } finally {
      // The caller may catch the error and go on.
      this.#depth = depth;
      this.#innerDocuments = innerDocuments;
    }
  }
}

/** An `Outputter` is known by its methods, as this package does not depend on that one. */
function leadsToOutputter(first: Receiver): boolean {
  let receiver: (Receiver & { getNextReceiver?(): Receiver }) | undefined = first;
  while (receiver && !("attribute" in receiver && "namespace" in receiver))
    receiver = receiver.getNextReceiver?.();
  return receiver !== undefined;
}
