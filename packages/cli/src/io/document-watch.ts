import {
  type Decliner,
  declinerOf,
  flatten,
  type Item,
  isWhitespace,
  itemKind,
  type Location,
  ProxyReceiver,
  type StartTag,
  stringValue,
  type XmlDocument,
} from "@x/receiver-core";

/** Notes what stands at the top of a stream, to tell whether it can be read back. */
export class DocumentWatch extends ProxyReceiver {
  #depth = 0;
  #roots = 0;
  #documents = 0;
  #hasText = false;

  /** What keeps it from being one document or, if `mayBeSeveral`, a series of them. */
  flaw(mayBeSeveral: boolean): string | undefined {
    if (this.#hasText) return "text outside any element";
    if (this.#roots === 0) return "no element";
    const isWhole = this.#roots === 1 || (mayBeSeveral && this.#roots === this.#documents);
    return isWhole ? undefined : `${this.#roots} elements and no root around them`;
  }

  override startDocument(properties?: number): void {
    if (this.#depth === 0) this.#documents++;
    this.next.startDocument(properties);
  }

  override startElement(tag: StartTag): void {
    if (this.#depth++ === 0) this.#roots++;
    this.next.startElement(tag);
  }

  override endElement(): void {
    this.#depth--;
    this.next.endElement();
  }

  override characters(text: string, location?: Location, properties?: number): void {
    if (this.#depth === 0) this.#note(text);
    this.next.characters(text, location, properties);
  }

  override append(item: Item, location?: Location, properties?: number): void {
    this.next.append(item, location, properties);
    if (this.#depth === 0) this.#note(item);
  }

  override getDecliner(): Decliner | undefined {
    return declinerOf(this.next);
  }

  #note(item: Item): void {
    for (const member of flatten(item)) {
      const kind = itemKind(member);
      if (kind === "element") this.#roots++;
      if (kind === "atomic" || kind === "text") this.#hasText ||= !isWhitespace(stringValue(member));
      if (kind !== "document") continue;
      this.#documents++;
      this.#note((member as XmlDocument).children);
    }
  }
}
