import {
  asText,
  type Decliner,
  declinerOf,
  flatten,
  type Item,
  type Location,
  type Needs,
  ProxyReceiver,
  type Receiver,
  type StartTag,
  stringValue,
  unexpandedEntityError,
} from "@x/receiver-core";
import { RunReader } from "./run-reader.ts";
import {
  fold,
  rulesOf,
  SIGMA,
  SIGMA2,
  type StampRules,
  type Stamps,
  StoredStamp,
  type Verification,
} from "./stamps.ts";
import { Summer } from "./summer.ts";

/** How to compute Σ2. */
export interface CheckSumOptions {
  /** `sorted`, the default, is what Saxon writes. With `document`, the order of attributes changes Σ2. */
  readonly attributeOrder?: "sorted" | "document" | undefined;
}

/** Passes everything on, and computes Σ and Σ2. In a stream of documents it starts again with each. */
export class CheckSumFilter extends ProxyReceiver {
  /** The target of the processing instruction that holds the checksum. */
  static readonly SIGMA: typeof SIGMA = SIGMA;
  /** The target of the processing instruction that holds the digest. */
  static readonly SIGMA2: typeof SIGMA2 = SIGMA2;

  readonly #sortsAttributes: boolean;
  #checksExisting = false;
  #summer: Summer;
  #rules: StampRules | undefined;
  #sigma = new StoredStamp();
  #sigma2 = new StoredStamp();
  /** Whether an element or non-blank text has come since the last stamp. */
  #hasContent = false;
  #hasContentAfterEarlierStamp = false;
  #depth = 0;
  #documentHasEnded = false;

  constructor(next: Receiver, options: CheckSumOptions = {}) {
    super(next);
    this.#sortsAttributes = options.attributeOrder !== "document";
    this.#summer = new Summer(this.#sortsAttributes);
  }

  /** Whether to look for the stamps that a document holds. Off until set. */
  setCheckExistingChecksum(check: boolean): void {
    this.#checksExisting = check;
  }

  /** Whether a Σ stamp has passed. */
  isChecksumFound(): boolean {
    return this.#sigma.isFound;
  }

  /** Whether a Σ2 stamp has passed. */
  isDigestFound(): boolean {
    return this.#sigma2.isFound;
  }

  /** Whether the stamps are there and right. {@link verify} says why not. */
  isChecksumCorrect(): boolean {
    return this.verify().status === "ok";
  }

  /** Σ so far, unsigned and never folded. */
  getChecksum(): number {
    return this.#summer.sigma;
  }

  /** Σ2 so far, as 64 hex digits. */
  getDigest(): string {
    return this.#summer.sigma2;
  }

  /**
   * The stamps to write for the content so far, folded if its root asks for that.
   * @param sigmaAlone Leave Σ2 out unless the root requires it. By default, if only Σ was found.
   */
  getStamps(sigmaAlone: boolean = this.isChecksumFound() && !this.isDigestFound()): Stamps {
    const sigma = this.getChecksum();
    if (sigmaAlone && !this.#rules?.requiresDigest) return { sigma: sigma.toString(16) };
    const sigma2 = this.getDigest();
    return { sigma: (this.#rules?.folds ? fold(sigma, sigma2) : sigma).toString(16), sigma2 };
  }

  /** Compares the stamps that have passed with the content. `requireDigest` refuses Σ alone. */
  verify(options: { readonly requireDigest?: boolean | undefined } = {}): Verification {
    const unfolded = this.getChecksum().toString(16);
    const computed = {
      sigma: this.isChecksumFound() && !this.isDigestFound() ? unfolded : this.getStamps(false).sigma,
      sigma2: this.getDigest(),
    };
    const sigma = this.#sigma.check([computed.sigma, unfolded]);
    const sigma2 = this.#sigma2.check([computed.sigma2]);
    const requiresDigest = options.requireDigest || this.#rules?.requiresDigest;
    let status: Verification["status"] = "ok";
    if (!this.#hasStamp()) status = "missing";
    else if (this.#hasContent || this.#hasContentAfterEarlierStamp) status = "content-after-stamp";
    else if (sigma.isWrong || sigma2.isWrong) status = "mismatch";
    else if (requiresDigest && !this.isDigestFound()) status = "digest-missing";
    return { status, stored: { sigma: sigma.value, sigma2: sigma2.value }, computed };
  }

  override open(): void {
    this.#depth = 0;
    this.#documentHasEnded = false;
    this.#startAgain();
    super.open();
  }

  override startDocument(properties?: number): void {
    if (this.#depth++ === 0 && this.#documentHasEnded) this.#startAgain();
    this.next.startDocument(properties);
  }

  override endDocument(): void {
    this.#documentHasEnded = --this.#depth === 0;
    this.next.endDocument();
  }

  override startElement(tag: StartTag): void {
    this.#rules ??= rulesOf(tag);
    this.#depth++;
    this.#hasContent = true;
    this.#summer.startElement(tag);
    this.next.startElement(tag);
  }

  override endElement(): void {
    this.#depth--;
    this.#summer.endElement();
    this.next.endElement();
  }

  override characters(text: string, location?: Location, properties?: number): void {
    text = asText(text);
    if (this.#summer.characters(text)) this.#hasContent = true;
    this.next.characters(text, location, properties);
  }

  override comment(text: string, location?: Location, properties?: number): void {
    this.#summer.endText();
    this.next.comment(text, location, properties);
  }

  override processingInstruction(
    target: string,
    data: string,
    location?: Location,
    properties?: number,
  ): void {
    this.#summer.endText();
    if (this.#checksExisting && (target === SIGMA || target === SIGMA2)) {
      this.#hasContentAfterEarlierStamp ||= this.#hasContent && this.#hasStamp();
      this.#hasContent = false;
      (target === SIGMA ? this.#sigma : this.#sigma2).add(asText(data, "a stamp"));
    }
    this.next.processingInstruction(target, data, location, properties);
  }

  override entityReference(name: string, location?: Location): void {
    throw unexpandedEntityError(name, location);
  }

  override append(item: Item, location?: Location, properties?: number): void {
    for (const member of flatten(item)) {
      this.#summer.item(asText(stringValue(member, location), "the value of an item"));
      this.#hasContent = true;
    }
    this.next.append(item, location, properties);
  }

  /** Where the destination needs nothing, the sums are taken from the bytes of the input. */
  override getDecliner(): Decliner | undefined {
    const onward = declinerOf(this.next);
    if (onward === undefined) return undefined;
    const reader = new RunReader(this.#sortsAttributes);
    const take = (bytes: Uint8Array, start: number, end: number): void => {
      if (reader.read(this.#summer, bytes, start, end)) this.#hasContent = true;
    };
    const needs: Needs = {
      element: reader.names.element,
      attribute: reader.names.attribute,
      copier: { form: "any", take },
    };
    return () => {
      const other = onward();
      const isIdle =
        other && !(other.element || other.attribute || other.text || other.comments || other.copier);
      return isIdle ? needs : undefined;
    };
  }

  #startAgain(): void {
    this.#summer = new Summer(this.#sortsAttributes);
    this.#rules = undefined;
    this.#sigma = new StoredStamp();
    this.#sigma2 = new StoredStamp();
    this.#hasContent = false;
    this.#hasContentAfterEarlierStamp = false;
  }

  #hasStamp(): boolean {
    return this.isChecksumFound() || this.isDigestFound();
  }
}
