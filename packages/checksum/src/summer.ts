import {
  type Attribute,
  asText,
  isWhitespace,
  type NodeName,
  refuseUnexpanded,
  type StartTag,
} from "@x/receiver-core";
import { NameTable } from "@x/receiver-core/output";
import { Prepared, Terms } from "./terms.ts";

/** Blank text up to this length is held, in case its node goes on. Longer is summed, to be taken back. */
const MAX_HELD = 16 * 1024;

/** Turns the events of one document into the terms of Σ and Σ2. */
export class Summer {
  readonly #sortsAttributes: boolean;
  readonly #names = new NameTable(({ localName, uri }) => ({
    localName: new Prepared(localName),
    uri: new Prepared(uri),
  }));
  #terms = new Terms();
  /** Whether a text node's term is open. */
  #inText = false;
  #blank = "";
  /** The terms as they were before an open term that is still all blank. */
  #beforeBlank: Terms | undefined;

  constructor(sortsAttributes: boolean) {
    this.#sortsAttributes = sortsAttributes;
  }

  /** Where terms go, until the next `endText`. */
  get terms(): Terms {
    return this.#terms;
  }

  /** Whether a text node has begun, blank or not. */
  get isInText(): boolean {
    return this.#inText || this.#blank !== "";
  }

  get sigma(): number {
    if (this.#beforeBlank) return this.#beforeBlank.sigma >>> 0;
    return (this.#inText ? this.#terms.sigmaWithOpenTerm : this.#terms.sigma) >>> 0;
  }

  get sigma2(): string {
    return (this.#beforeBlank ?? this.#terms).digest();
  }

  startElement(tag: StartTag): void {
    refuseUnexpanded(tag);
    this.endText();
    const terms = this.#terms;
    this.#addName(tag.name);
    terms.count();
    const attributes = this.#sortsAttributes ? sorted(tag.attributes) : tag.attributes;
    for (let i = 0; i < attributes.length; i++) {
      const { name, value } = attributes[i];
      this.#addName(name);
      terms.begin();
      terms.extend(asText(value, "an attribute value"));
      terms.finish();
    }
  }

  endElement(): void {
    this.endText();
    this.#terms.sigma ^= 1;
  }

  /** Takes a piece of a text node, and tells whether it is more than white space. */
  characters(text: string): boolean {
    const isBlank = isWhitespace(text);
    if (!this.#inText) {
      if (isBlank && this.#blank.length + text.length <= MAX_HELD) {
        this.#blank = this.#blank === "" ? text : this.#blank + text;
        return false;
      }
      if (isBlank) this.#beforeBlank = this.#terms.copy();
      this.#inText = true;
      this.#terms.begin();
      if (this.#blank !== "") this.#terms.extend(this.#blank);
    }
    if (!isBlank) this.#beforeBlank = undefined;
    this.#terms.extend(text);
    return !isBlank;
  }

  endText(): void {
    this.#blank = "";
    if (!this.#inText) return;
    this.#inText = false;
    this.#terms.finish();
    this.#terms.count();
    this.#terms = this.#beforeBlank ?? this.#terms;
    this.#beforeBlank = undefined;
  }

  item(stringForm: string): void {
    this.endText();
    this.#inText = true;
    this.#terms.begin();
    this.#terms.extend(stringForm);
    this.endText();
  }

  #addName(name: NodeName): void {
    const prepared = this.#names.get(name);
    this.#terms.addName(prepared.localName, prepared.uri);
  }
}

/** By local name joined to URI, and by local name where those are equal. */
export function compare({ name: a }: Pick<Attribute, "name">, { name: b }: Pick<Attribute, "name">): number {
  // Most names have no namespace, and so need no keys.
  if (a.uri === "" && b.uri === "") return a.localName < b.localName ? -1 : 1;
  const [keyA, keyB] = [a.localName + a.uri, b.localName + b.uri];
  if (keyA === keyB) return a.localName.length - b.localName.length;
  return keyA < keyB ? -1 : 1;
}

function sorted(attributes: readonly Attribute[]): readonly Attribute[] {
  if (attributes.length < 2) return attributes;
  if (attributes.length > 16) return attributes.toSorted(compare);
  // Shaped for V8: on a few attributes, insertion is several times faster than the built-in sort.
  const list = attributes.slice();
  for (let i = 1; i < list.length; i++) {
    const moving = list[i];
    let j = i;
    for (; j > 0 && compare(list[j - 1], moving) > 0; j--) list[j] = list[j - 1];
    list[j] = moving;
  }
  return list;
}
