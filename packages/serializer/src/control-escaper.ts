import {
  type Attribute,
  type Decliner,
  declinerOf,
  type Item,
  type Location,
  ProxyReceiver,
  type Receiver,
  ReceiverOption,
  type StartTag,
} from "@x/receiver-core";
import { referenceTo } from "./preserve/page.ts";
import { escaped } from "./preserve/spelling.ts";

const { DISABLE_ESCAPING, NO_SPECIAL_CHARACTERS, XML_1_1 } = ReceiverOption;

/** What XML 1.1 has only as references, with the two characters that it would read as line ends. */
const RESTRICTED = /([^\0\t\n\r -~\xa0-\u2027\u2029-\uffff])/g;
/** Those of them that XML 1.0 lacks. */
const CONTROL = /([^\0\t\n\r -\uffff])/g;

/** Writes as references what a document of XML 1.1 cannot hold otherwise. */
export class ControlEscaper extends ProxyReceiver {
  readonly #outside: RegExp | undefined;
  readonly #keepsSource: boolean;
  #special: RegExp | undefined;
  #depth = 0;
  #afterAtomic = false;

  /** @param refersOutside Whether control characters are references outside any document too. */
  constructor(next: Receiver, refersOutside: boolean, keepsSource: boolean) {
    super(next);
    this.#special = this.#outside = refersOutside ? CONTROL : undefined;
    this.#keepsSource = keepsSource;
  }

  override open(): void {
    this.#special = this.#outside;
    this.#depth = 0;
    this.#afterAtomic = false;
    super.open();
  }

  override startDocument(properties = 0): void {
    if (this.#depth++ === 0) this.#special = properties & XML_1_1 ? RESTRICTED : undefined;
    this.#afterAtomic = false;
    this.next.startDocument(properties);
  }

  override endDocument(): void {
    if (--this.#depth === 0) this.#special = this.#outside;
    this.#afterAtomic = false;
    this.next.endDocument();
  }

  override startElement(tag: StartTag): void {
    this.#depth++;
    this.#afterAtomic = false;
    const needsAny = tag.attributes.some(({ value }) => this.#holdsSpecial(value));
    this.next.startElement(
      needsAny ? { ...tag, attributes: tag.attributes.map((it) => this.#spelled(it, tag)) } : tag,
    );
  }

  override endElement(): void {
    this.#depth--;
    this.#afterAtomic = false;
    this.next.endElement();
  }

  override characters(text: string, location?: Location, properties?: number): void {
    this.#afterAtomic = false;
    const isAsWritten =
      (this.#keepsSource && location?.source?.value === text && !location.source.expansion) ||
      (properties ?? 0) & DISABLE_ESCAPING;
    if (isAsWritten || !this.#holdsSpecial(text)) {
      this.next.characters(text, location, properties);
      return;
    }
    for (const [i, piece] of text.split(this.#special as RegExp).entries()) {
      if (i % 2 === 1) this.next.characters(referenceTo(piece), undefined, DISABLE_ESCAPING);
      else if (piece !== "")
        this.next.characters(piece, location, (properties ?? 0) & ~NO_SPECIAL_CHARACTERS);
    }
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

  override append(item: Item, location?: Location, properties?: number): void {
    this.#afterAtomic = this.decompose(item, location, properties, this.#afterAtomic);
  }

  /** A run has only characters of XML 1.0, but some of those are references in 1.1. */
  override getDecliner(): Decliner | undefined {
    const decliner = declinerOf(this.next);
    return decliner && (() => (this.#special === RESTRICTED || this.#afterAtomic ? undefined : decliner()));
  }

  #holdsSpecial(text: string): boolean {
    return this.#special !== undefined && typeof text === "string" && text.search(this.#special) >= 0;
  }

  #spelled(attribute: Attribute, { location }: StartTag): Attribute {
    const { name, value, properties, references } = attribute;
    const old =
      this.#keepsSource && !location?.source?.expansion
        ? (location?.source?.value as StartTag | undefined)
        : undefined;
    const isAsWritten =
      properties & DISABLE_ESCAPING || old?.attributes?.some((it) => it.name === name && it.value === value);
    if (isAsWritten || references !== undefined || !this.#holdsSpecial(value)) return attribute;
    const spelling = escaped(value, /[&<\t\n\r]/g).replace(this.#special as RegExp, referenceTo);
    return { ...attribute, value: spelling, properties: properties | DISABLE_ESCAPING };
  }
}
