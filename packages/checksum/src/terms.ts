import { createSha256 } from "#sha256";

const CAPACITY = 32 * 1024;
/** Text is taken in steps of this many units, each of which takes at most three bytes. */
const STEP = 4096;
const MAX_DIGITS = 16;

/** A string made ready for use in many terms, as names are. */
export class Prepared {
  readonly bytes: Uint8Array;
  /** The term's value if the counter were 0. */
  readonly value: number;
  /** What the counter is multiplied by: 256, doubled for each unit, in 32 bits. */
  readonly factor: number;

  constructor(text: string) {
    let value = 0;
    for (let i = 0; i < text.length; i++) value = ((value << 1) + text.charCodeAt(i)) | 0;
    this.bytes = new TextEncoder().encode(text);
    this.value = value;
    this.factor = text.length < 24 ? 256 << text.length : 0;
  }
}

/** Σ and Σ2 over a list of terms. Bytes are gathered and hashed in blocks, never term by term. */
export class Terms {
  /** The exclusive-or of all finished terms. */
  sigma = 0;
  #hash = createSha256();
  readonly #bytes = new Uint8Array(CAPACITY);
  #length = 0;
  /** The counter in 32 bits, and in decimal. */
  #counter = 0;
  readonly #digits = new Uint8Array(MAX_DIGITS).fill(0x30);
  #firstDigit = MAX_DIGITS - 1;
  /** The value of the open term. */
  #value = 0;
  /** A high surrogate that waits for its other half. */
  #high = 0;

  /** Raises the counter. */
  count(): void {
    this.#counter = (this.#counter + 1) | 0;
    const digits = this.#digits;
    let i = MAX_DIGITS - 1;
    while (digits[i] === 0x39) digits[i--] = 0x30;
    digits[i]++;
    if (i < this.#firstDigit) this.#firstDigit = i;
  }

  addPrepared(term: Prepared): void {
    this.sigma ^= (Math.imul(this.#counter, term.factor) + term.value) | 0;
    const source = term.bytes;
    const count = source.length;
    this.#writeCounter();
    if (this.#length + count > CAPACITY) {
      this.#flush();
      this.#hash.update(source);
      return;
    }
    const bytes = this.#bytes;
    const at = this.#length;
    for (let i = 0; i < count; i++) bytes[at + i] = source[i];
    this.#length = at + count;
  }

  /** Opens a term, whose string may come in pieces. */
  begin(): void {
    this.#value = this.#counter << 8;
    this.#writeCounter();
  }

  extend(text: string): void {
    for (let start = 0; start < text.length; start += STEP) this.#extend(text, start);
  }

  finish(): void {
    this.sigma ^= this.#value;
    this.#high = 0;
  }

  /** An independent copy, taken between terms, to go back to. */
  copy(): Terms {
    this.#flush();
    const copy = new Terms();
    copy.sigma = this.sigma;
    copy.#hash = this.#hash.copy();
    copy.#counter = this.#counter;
    copy.#digits.set(this.#digits);
    copy.#firstDigit = this.#firstDigit;
    return copy;
  }

  /** Σ2 so far, in hex. */
  digest(): string {
    this.#flush();
    return Array.from(this.#hash.copy().digest(), (byte) => byte.toString(16).padStart(2, "0")).join("");
  }

  /** Σ so far, with the open term. */
  get sigmaWithOpenTerm(): number {
    return this.sigma ^ this.#value;
  }

  #writeCounter(): void {
    if (this.#length + MAX_DIGITS > CAPACITY) this.#flush();
    const bytes = this.#bytes;
    const digits = this.#digits;
    let at = this.#length;
    for (let i = this.#firstDigit; i < MAX_DIGITS; i++) bytes[at++] = digits[i];
    this.#length = at;
  }

  /** Shaped for V8: one pass both sums the units and encodes them. */
  #extend(text: string, start: number): void {
    const end = Math.min(text.length, start + STEP);
    if (this.#length + (end - start) * 3 + 1 > CAPACITY) this.#flush();
    const bytes = this.#bytes;
    let at = this.#length;
    let value = this.#value;
    for (let i = start; i < end; i++) {
      const unit = text.charCodeAt(i);
      value = ((value << 1) + unit) | 0;
      if (unit < 0x80) {
        bytes[at++] = unit;
        continue;
      }
      if (unit < 0x800) {
        bytes[at++] = 0xc0 | (unit >> 6);
      } else if ((unit & 0xfc00) === 0xd800) {
        this.#high = unit;
        continue;
      } else if ((unit & 0xfc00) === 0xdc00 && this.#high !== 0) {
        const code = 0x10000 + ((this.#high & 0x3ff) << 10) + (unit & 0x3ff);
        this.#high = 0;
        bytes[at++] = 0xf0 | (code >> 18);
        bytes[at++] = 0x80 | ((code >> 12) & 0x3f);
        bytes[at++] = 0x80 | ((code >> 6) & 0x3f);
      } else {
        bytes[at++] = 0xe0 | (unit >> 12);
        bytes[at++] = 0x80 | ((unit >> 6) & 0x3f);
      }
      bytes[at++] = 0x80 | (unit & 0x3f);
    }
    this.#length = at;
    this.#value = value;
  }

  #flush(): void {
    this.#hash.update(this.#bytes.subarray(0, this.#length));
    this.#length = 0;
  }
}
