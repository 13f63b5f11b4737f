import { Literal } from "@x/receiver-core/output";
import { createSha256 } from "#sha256";

const CAPACITY = 32 * 1024;
/** Text is taken in steps of this many units, each of which takes at most three bytes. */
const STEP = 4096;
/** From this length on, a call to the platform's encoder is repaid. */
const LONG = 96;
const MAX_DIGITS = 16;
const ZERO = 0x30;
const NINE = 0x39;
const NO_WORDS = new Literal("").words;

const encoder = new TextEncoder();

/** Shaped for V8: `text.charCodeAt` would be looked up afresh for each character. */
function unitAt(text: string, index: number): number {
  return String.prototype.charCodeAt.call(text, index);
}

/** A string made ready for use in many terms, as names are. */
export class Prepared extends Literal {
  /** The term's value if the counter were 0. */
  readonly value: number;
  /** What the counter is multiplied by: 256, doubled for each unit, in 32 bits. */
  readonly factor: number;

  constructor(text: string) {
    super(text);
    let value = 0;
    for (let i = 0; i < text.length; i++) value = ((value << 1) + text.charCodeAt(i)) | 0;
    this.value = value;
    this.factor = text.length < 24 ? 256 << text.length : 0;
  }
}

/** Σ and Σ2 over a list of terms. Bytes are gathered and hashed in blocks, never term by term. */
export class Terms {
  /** The exclusive-or of all finished terms. */
  sigma = 0;
  #hash = createSha256();
  #bytes = new Uint8Array(CAPACITY);
  #view = new DataView(this.#bytes.buffer);
  #length = 0;
  /** The counter in 32 bits, and in decimal. */
  #counter = 0;
  readonly #digits = new Uint8Array(MAX_DIGITS).fill(ZERO);
  readonly #digitWords = new DataView(this.#digits.buffer);
  #digitCount = 1;
  /** The value of the open term. */
  #value = 0;
  /** A high surrogate that waits for its other half. */
  #high = 0;

  /** Raises the counter. */
  count(): void {
    this.#counter = (this.#counter + 1) | 0;
    const digits = this.#digits;
    let i = this.#digitCount - 1;
    while (i >= 0 && digits[i] === NINE) digits[i--] = ZERO;
    // All nines have become zeros, so one more zero at the end and a one in front is the next number.
    if (i < 0) this.#digitCount++;
    digits[Math.max(i, 0)]++;
  }

  /** Adds the two terms of a name. */
  addName(localName: Prepared, uri: Prepared): void {
    const counter = this.#counter;
    this.sigma ^=
      (Math.imul(counter, localName.factor) + localName.value) ^ (Math.imul(counter, uri.factor) + uri.value);
    this.#reserve(2 * MAX_DIGITS + localName.size + uri.size + 8);
    this.#length =
      this.#write(this.#write(this.#length, localName.words) + localName.size, uri.words) + uri.size;
  }

  /** Opens a term, whose string may come in pieces. */
  begin(): void {
    this.#value = this.#counter << 8;
    this.#reserve(MAX_DIGITS);
    this.#length = this.#write(this.#length, NO_WORDS);
  }

  extend(text: string): void {
    const { length } = text;
    if (length >= LONG && length <= STEP && this.#high === 0 && text.isWellFormed()) {
      this.#extendLong(text, length);
      return;
    }
    for (let start = 0; start < length; start += STEP)
      this.#extend(text, start, Math.min(length, start + STEP));
  }

  /** The same for checked UTF-8, which is copied as it is summed. */
  extendWithBytes(source: Uint8Array, start: number, end: number): void {
    for (let pos = start; pos < end; ) pos = this.#copy(source, pos, Math.min(end, pos + STEP));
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
    copy.#digitCount = this.#digitCount;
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

  /** Writes the counter and then `words`, eight bytes to a store, and says where the counter ends. */
  #write(start: number, words: readonly number[]): number {
    const view = this.#view;
    const at = start + this.#digitCount;
    view.setFloat64(start, this.#digitWords.getFloat64(0, true), true);
    if (at - start > 8) view.setFloat64(start + 8, this.#digitWords.getFloat64(8, true), true);
    for (let i = 0; i < words.length; i++) view.setFloat64(at + i * 8, words[i], true);
    return at;
  }

  #reserve(count: number): void {
    if (this.#length + count > CAPACITY) this.#makeRoom(count);
  }

  #makeRoom(count: number): void {
    this.#flush();
    if (count <= this.#bytes.length) return;
    this.#bytes = new Uint8Array(count);
    this.#view = new DataView(this.#bytes.buffer);
  }

  /** Thirty-two doublings shift all that came before out of the value, so only the last units are summed. */
  #extendLong(text: string, length: number): void {
    let value = 0;
    for (let i = length - 32; i < length; i++) value = ((value << 1) + unitAt(text, i)) | 0;
    this.#value = value;
    this.#reserve(length * 3);
    this.#length += encoder.encodeInto(text, this.#bytes.subarray(this.#length)).written;
  }

  /** One pass both sums the units and encodes them. */
  #extend(text: string, start: number, end: number): void {
    this.#reserve((end - start) * 3 + 1);
    const bytes = this.#bytes;
    let at = this.#length;
    let value = this.#value;
    for (let i = start; i < end; i++) {
      const unit = unitAt(text, i);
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

  /** Goes on to the end of a character, and tells where that is. */
  #copy(source: Uint8Array, start: number, end: number): number {
    this.#reserve(end - start + 3);
    const bytes = this.#bytes;
    let at = this.#length;
    let value = this.#value;
    let pos = start;
    while (pos < end) {
      let code = source[pos++];
      bytes[at++] = code;
      if (code >= 0x80) {
        const more = code < 0xe0 ? 1 : code < 0xf0 ? 2 : 3;
        code &= 0x3f >> more;
        for (let i = 0; i < more; i++) {
          bytes[at++] = source[pos];
          code = (code << 6) | (source[pos++] & 0x3f);
        }
        if (more === 3) {
          value = ((value << 1) + 0xd7c0 + (code >> 10)) | 0;
          code = 0xdc00 | (code & 0x3ff);
        }
      }
      value = ((value << 1) + code) | 0;
    }
    this.#length = at;
    this.#value = value;
    return pos;
  }

  #flush(): void {
    this.#hash.update(this.#bytes.subarray(0, this.#length));
    this.#length = 0;
  }
}
