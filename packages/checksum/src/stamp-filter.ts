import {
  asText,
  type Item,
  type Location,
  ProxyReceiver,
  type Receiver,
  type StartTag,
} from "@x/receiver-core";
import { CheckSumFilter, type CheckSumOptions } from "./checksum-filter.ts";
import { SIGMA, SIGMA2 } from "./stamps.ts";
import { checkAttributes, checkText } from "./unescaped.ts";

/** Ends each document with fresh stamps, in place of any that it had. One with Σ alone keeps Σ alone. */
export class StampFilter extends ProxyReceiver {
  readonly #checksum: CheckSumFilter;
  readonly #oldTargets = new Set<string>();
  #depth = 0;
  #needsStamps = false;
  #afterAtomic = false;
  /** At least the last two characters of the open text node. */
  #textEnd = "";

  constructor(next: Receiver, options: CheckSumOptions = {}) {
    const checksum = new CheckSumFilter(next, options);
    super(checksum);
    this.#checksum = checksum;
  }

  /** The destination that it was given, not the `CheckSumFilter` in between. */
  override getNextReceiver(): Receiver {
    return this.#checksum.getNextReceiver();
  }

  override getUnderlyingReceiver(): Receiver {
    return this.getNextReceiver();
  }

  override open(): void {
    this.#oldTargets.clear();
    this.#depth = 0;
    this.#needsStamps = false;
    this.#endText();
    super.open();
  }

  override startDocument(properties?: number): void {
    this.#afterAtomic = false;
    this.#depth++;
    this.next.startDocument(properties);
  }

  override endDocument(): void {
    this.#afterAtomic = false;
    if (--this.#depth === 0) this.#writeStamps();
    this.next.endDocument();
  }

  override startElement(tag: StartTag): void {
    checkAttributes(tag);
    this.#endText();
    this.#needsStamps = true;
    this.#depth++;
    this.next.startElement(tag);
  }

  override endElement(): void {
    this.#endText();
    this.#depth--;
    this.next.endElement();
  }

  override characters(text: string, location?: Location, properties?: number): void {
    text = asText(text);
    if (properties) checkText(text, this.#textEnd, location, properties);
    this.#afterAtomic = false;
    this.#textEnd = text.length > 1 ? text : this.#textEnd.slice(-2) + text;
    this.next.characters(text, location, properties);
  }

  override comment(text: string, location?: Location, properties?: number): void {
    this.#endText();
    this.next.comment(text, location, properties);
  }

  override processingInstruction(
    target: string,
    data: string,
    location?: Location,
    properties?: number,
  ): void {
    this.#afterAtomic = false;
    if (target === SIGMA || target === SIGMA2) {
      this.#oldTargets.add(target);
      return;
    }
    this.#endText();
    this.next.processingInstruction(target, data, location, properties);
  }

  /** The stamps must fit what is read back, and that is events, not items. */
  override append(item: Item, location?: Location, properties?: number): void {
    this.#afterAtomic = this.decompose(item, location, properties, this.#afterAtomic);
  }

  override handlesAppend(): boolean {
    return false;
  }

  /** Elements outside any document are stamped together, at the end. */
  protected override beforeClose(): void {
    this.#writeStamps();
  }

  #endText(): void {
    this.#afterAtomic = false;
    this.#textEnd = "";
  }

  #writeStamps(): void {
    const sigmaAlone = this.#oldTargets.has(SIGMA) && !this.#oldTargets.has(SIGMA2);
    this.#oldTargets.clear();
    // Without an element, as on the side of a valve that lost it, there is no XML that could verify.
    if (!this.#needsStamps) return;
    this.#needsStamps = false;
    const { sigma, sigma2 } = this.#checksum.getStamps(sigmaAlone);
    this.next.processingInstruction(SIGMA, sigma);
    if (sigma2 !== undefined) this.next.processingInstruction(SIGMA2, sigma2);
  }
}
