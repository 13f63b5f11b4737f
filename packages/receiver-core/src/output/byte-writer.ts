import { XmlError } from "../error.ts";
import { type Destination, type DestinationOptions, openOutlet } from "./destination.ts";
import type { Escapes } from "./escapes.ts";
import { Pacer } from "./pacer.ts";

const CAPACITY = 96 * 1024;
/** Text is encoded in steps of this many units, each of which takes at most three bytes. */
const STEP = 4096;

/** For a receiver that writes XML: it escapes, checks and encodes text into blocks of UTF-8. */
export class ByteWriter {
  readonly #pacer: Pacer;
  #bytes = new Uint8Array(1024);
  #length = 0;
  /** The first half of a pair whose second half may come with the next text. */
  #half = "";

  constructor(destination: Destination, options: DestinationOptions = {}) {
    this.#pacer = new Pacer(openOutlet(destination, options));
  }

  /** Writes one byte. */
  byte(value: number): void {
    if (this.#length === this.#bytes.length) this.#makeRoom(1);
    this.#bytes[this.#length++] = value;
  }

  /** Writes bytes that are ready, such as a name that was encoded once. */
  bytes(encoded: Uint8Array): void {
    const count = encoded.length;
    if (this.#length + count > this.#bytes.length) this.#makeRoom(count);
    const bytes = this.#bytes;
    const at = this.#length;
    // Shaped for V8: `set` is a call into the runtime, which short names do not repay.
    for (let i = 0; i < count; i++) bytes[at + i] = encoded[i];
    this.#length = at + count;
  }

  /** Writes a whole string. Unless it `isChecked`, a character that XML forbids is an error. */
  string(text: string, escapes: Escapes, isChecked = false): void {
    for (let i = 0; i < text.length; ) i = this.#encode(text, i, escapes, isChecked);
  }

  /** Like `string`, for a piece of text that may end inside a surrogate pair. Call `endText` after the last. */
  text(piece: string, escapes: Escapes, isChecked = false): void {
    let text = piece;
    if (this.#half !== "") {
      text = this.#half + piece;
      this.#half = "";
    }
    if (text !== "" && (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800) {
      this.#half = text.slice(-1);
      text = text.slice(0, -1);
    }
    this.string(text, escapes, isChecked);
  }

  /** Refuses text that has ended inside a surrogate pair. */
  endText(): void {
    if (this.#half !== "") throw illegalCharacterError(this.#half.charCodeAt(0));
  }

  /** Hands over what has been written. Pending while the destination is busy; rejects if it has failed. */
  drain(): Promise<void> | undefined {
    this.#flush();
    return this.#pacer.drain();
  }

  /** Hands over the rest, and ends the destination. */
  close(): void {
    this.#flush();
    this.#pacer.close();
  }

  /** Drops the rest, and destroys the destination. */
  abort(reason: unknown): void {
    this.#length = 0;
    this.#pacer.abort(reason);
  }

  /** Encodes from `start` to the end of a step or past the next special character, and says where. */
  #encode(text: string, start: number, escapes: Escapes, isChecked: boolean): number {
    const end = Math.min(text.length, start + STEP);
    const most = (end - start) * 3 + 1;
    if (this.#length + most > this.#bytes.length) this.#makeRoom(most);
    const { isSpecial } = escapes;
    const bytes = this.#bytes;
    let at = this.#length;
    for (let i = start; i < end; i++) {
      const unit = text.charCodeAt(i);
      if (unit < 0x80 ? isSpecial[unit] === 1 : unit >= 0xd800 && (unit < 0xe000 || unit >= 0xfffe)) {
        this.#length = at;
        return i + this.#encodeSpecial(text.codePointAt(i) as number, escapes, isChecked);
      }
      if (unit < 0x80) {
        bytes[at++] = unit;
      } else {
        if (unit < 0x800) {
          bytes[at++] = 0xc0 | (unit >> 6);
        } else {
          bytes[at++] = 0xe0 | (unit >> 12);
          bytes[at++] = 0x80 | ((unit >> 6) & 0x3f);
        }
        bytes[at++] = 0x80 | (unit & 0x3f);
      }
    }
    this.#length = at;
    return end;
  }

  /** Returns how many UTF-16 units the character had. */
  #encodeSpecial(code: number, escapes: Escapes, isChecked: boolean): number {
    if (code > 0xffff) {
      this.byte(0xf0 | (code >> 18));
      for (let shift = 12; shift >= 0; shift -= 6) this.byte(0x80 | ((code >> shift) & 0x3f));
      return 2;
    }
    const replacement = code < 0x80 ? escapes.replacements[code] : undefined;
    if (replacement === undefined && !isChecked) throw illegalCharacterError(code);
    this.bytes(replacement ?? new TextEncoder().encode(String.fromCharCode(code)));
    return 1;
  }

  #makeRoom(count: number): void {
    if (this.#bytes.length >= CAPACITY) this.#flush();
    if (this.#length + count <= this.#bytes.length) return;
    const larger = new Uint8Array(Math.max(CAPACITY, this.#length + count));
    larger.set(this.#bytes.subarray(0, this.#length));
    this.#bytes = larger;
  }

  #flush(): void {
    if (this.#length === 0) return;
    const block = this.#bytes.slice(0, this.#length);
    this.#length = 0;
    this.#pacer.write(block);
  }
}

/** What to throw for a character that XML forbids. */
export function illegalCharacterError(code: number): XmlError {
  const name = `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
  return new XmlError("SERE0006", `${name} cannot be written in XML 1.0; remove it from the data`);
}
