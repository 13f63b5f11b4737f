import { type Item, type Location, ProxyReceiver, type Receiver, type StartTag } from "@x/receiver-core";
import { CheckSumFilter, type CheckSumOptions } from "./checksum-filter.ts";
import { SIGMA, SIGMA2 } from "./stamps.ts";

/** Ends each document with fresh stamps, in place of any that it had. One with Σ alone keeps Σ alone. */
export class StampFilter extends ProxyReceiver {
  readonly #checksum: CheckSumFilter;
  readonly #oldTargets = new Set<string>();
  #depth = 0;
  #needsStamps = false;
  #afterAtomic = false;

  constructor(next: Receiver, options: CheckSumOptions = {}) {
    const checksum = new CheckSumFilter(next, options);
    super(checksum);
    this.#checksum = checksum;
  }

  override open(): void {
    this.#oldTargets.clear();
    this.#depth = 0;
    this.#needsStamps = false;
    this.#afterAtomic = false;
    super.open();
  }

  override startDocument(properties?: number): void {
    this.#enter();
    this.next.startDocument(properties);
  }

  override endDocument(): void {
    if (this.#leave() === 0) this.#writeStamps();
    this.next.endDocument();
  }

  override startElement(tag: StartTag): void {
    this.#enter();
    this.next.startElement(tag);
  }

  override endElement(): void {
    this.#leave();
    this.next.endElement();
  }

  override characters(text: string, location?: Location, properties?: number): void {
    this.#afterAtomic = false;
    this.next.characters(text, location, properties);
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
    if (target === SIGMA || target === SIGMA2) this.#oldTargets.add(target);
    else this.next.processingInstruction(target, data, location, properties);
  }

  /** The stamps must fit what is read back, and that is events, not items. */
  override append(item: Item, location?: Location, properties?: number): void {
    this.#afterAtomic = this.decompose(item, location, properties, this.#afterAtomic);
  }

  /** Elements outside any document are stamped together, at the end. */
  protected override beforeClose(): void {
    if (this.#needsStamps) this.#writeStamps();
  }

  #enter(): void {
    this.#afterAtomic = false;
    this.#needsStamps = true;
    this.#depth++;
  }

  #leave(): number {
    this.#afterAtomic = false;
    return --this.#depth;
  }

  #writeStamps(): void {
    const { sigma, sigma2 } = this.#checksum.getStamps(
      this.#oldTargets.has(SIGMA) && !this.#oldTargets.has(SIGMA2),
    );
    this.next.processingInstruction(SIGMA, sigma);
    if (sigma2 !== undefined) this.next.processingInstruction(SIGMA2, sigma2);
    this.#oldTargets.clear();
    this.#needsStamps = false;
  }
}
