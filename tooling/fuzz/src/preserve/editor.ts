import {
  getAttribute,
  type Location,
  nodeName,
  ProxyReceiver,
  type Receiver,
  ReceiverOption,
  type StartTag,
  startTag,
  withAttribute,
  withName,
  withoutAttribute,
} from "@x/receiver-core";
import type { Random } from "../mutate.ts";

const NEW_TEXTS = ["", "]", "]]", ">", "]]>", "\n", "\r", "<&\"'\t", "é日Щ🌲", "\\~¥"];

/** Makes random edits of every kind. Two with equal random numbers make the same ones. */
export class Editor extends ProxyReceiver {
  readonly #random: Random;
  readonly #rarity: number;
  /** For each open element, whether its tags were sent; and how deep inside a dropped one we are. */
  readonly #isSent: boolean[] = [];
  #dropped = 0;

  constructor(next: Receiver, random: Random) {
    super(next);
    this.#random = random;
    this.#rarity = [2, 4, 12][random(3)];
  }

  override startElement(tag: StartTag): void {
    const choice = this.#choose(9);
    if (this.#dropped > 0 || (choice === 0 && this.#isSent.length > 0)) {
      this.#dropped++;
      return;
    }
    const isUnwrapped = choice === 1 && this.#isSent.length > 0;
    this.#isSent.push(!isUnwrapped);
    if (isUnwrapped) return;
    this.next.startElement(this.#changed(tag, choice));
    if (this.#choose(1) === 0) this.#insert();
  }

  override endElement(): void {
    if (this.#dropped > 0) this.#dropped--;
    else if (this.#isSent.pop()) this.next.endElement();
  }

  override characters(text: string, location?: Location, properties?: number): void {
    const [choice, characters] = [this.#choose(7), [...text]];
    const cut = this.#random(characters.length + 1);
    const [start, rest] = [characters.slice(0, cut).join(""), characters.slice(cut).join("")];
    if (this.#dropped > 0 || choice === 0) return;
    if (choice === 1) this.next.characters(text);
    else if (choice === 2)
      for (const unit of text.split("")) this.next.characters(unit, location, properties);
    else if (choice === 3) this.next.characters(start + this.#text() + rest, location, properties);
    else if (choice === 4) this.next.characters(this.#random(2) === 0 ? start : rest, location, properties);
    else
      this.next.characters(
        text,
        location,
        choice === 5 ? (properties ?? 0) ^ ReceiverOption.USE_CDATA : properties,
      );
    if (choice === 6) this.#insert();
  }

  override comment(text: string, location?: Location): void {
    const choice = this.#choose(3);
    if (this.#dropped > 0 || choice === 0) return;
    this.next.comment(choice === 1 ? "new\n" : text, location);
    if (choice === 2) this.next.comment("more");
  }

  override processingInstruction(target: string, data: string, location?: Location): void {
    const choice = this.#choose(2);
    if (this.#dropped === 0 && choice !== 0)
      this.next.processingInstruction(target, choice === 1 ? "new" : data, location);
  }

  override entityReference(name: string, location?: Location): void {
    if (this.#choose(1) !== 0 && this.#dropped === 0) this.next.entityReference(name, location);
  }

  /** One of so many edits, or most often -1 for none. */
  #choose(count: number): number {
    return this.#random(this.#rarity) === 0 ? this.#random(count) : -1;
  }

  #text(): string {
    return NEW_TEXTS[this.#random(NEW_TEXTS.length)];
  }

  #changed(tag: StartTag, choice: number): StartTag {
    const name = ["k", "n", "d", "z"][this.#random(4)];
    const [first, ...others] = tag.attributes;
    if (choice === 2) return withName(tag, ["b", "c", nodeName("q:e", "w")][this.#random(3)]);
    if (choice === 3) return withAttribute(tag, name, this.#text());
    if (choice === 4) return withAttribute(tag, nodeName("p:z", "w"), this.#text());
    if (choice === 5) return withoutAttribute(tag, name);
    if (choice === 6 && first && getAttribute(tag, name) === undefined)
      return { ...tag, attributes: [{ ...first, name: nodeName(name) }, ...others] };
    if (choice === 7) return { ...tag, attributes: tag.attributes.toReversed() };
    return choice === 8
      ? startTag(tag.name, { attributes: tag.attributes, namespaces: tag.namespaces })
      : tag;
  }

  #insert(): void {
    this.next.characters(this.#text(), undefined, this.#random(2) === 0 ? ReceiverOption.USE_CDATA : 0);
    if (this.#random(2) === 0) return;
    this.next.startElement(withAttribute(startTag("b"), "k", this.#text()));
    this.next.endElement();
  }
}
