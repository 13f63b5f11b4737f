import { asText, type PipelineConfiguration, type SourceEncoder, XmlError } from "@x/receiver-core";

import type { Destination, DestinationOptions } from "./destination.ts";
import type { Escapes } from "./escapes.ts";
import { Literal } from "./literal.ts";
import { Pacer } from "./pacer.ts";

const CAPACITY = 96 * 1024;
/** Text is encoded in steps of this many units, each of which takes at most three bytes. */
const STEP = 4096;

/** Shaped for V8: strings have more shapes than it tracks, so it would look `text.charCodeAt` up each time. */
function unitAt(text: string, index: number): number {
  return String.prototype.charCodeAt.call(text, index);
}

/** For a receiver that writes XML: it escapes, checks and encodes text into blocks of UTF-8. */
export class ByteWriter {
  readonly #pacer: Pacer;
  #bytes = new Uint8Array(1024);
  #view = new DataView(this.#bytes.buffer);
  #length = 0;
  #handedOver = 0;
  /** The first half of a pair whose second half may come with the next text. */
  #high = 0;
  #wasOpened = false;
  #transcode: ((block: Uint8Array, isLast: boolean) => Uint8Array) | undefined;

  constructor(destination: Destination, options: DestinationOptions = {}) {
    this.#pacer = new Pacer(destination, options);
  }

  /** How many bytes it has written in all its streams, with those that `drain` has yet to hand over. */
  get byteCount(): number {
    return this.#handedOver + this.#length;
  }

  /** Starts a stream, without what an earlier one left. The source is told if the destination goes away. */
  open(configuration: PipelineConfiguration = {}): void {
    if (this.#wasOpened) this.#length = 0;
    this.#wasOpened = true;
    this.#transcode = undefined;
    this.#high = 0;
    this.#pacer.open(configuration.requestDrain);
  }

  /** Writes one byte. */
  byte(value: number): void {
    if (this.#length === this.#bytes.length) this.#makeRoom(1);
    this.#bytes[this.#length++] = value;
  }

  /** Writes a part of some UTF-8. */
  bytes(bytes: Uint8Array, start: number, end: number): void {
    if (this.#length + end - start > this.#bytes.length) this.#makeRoom(end - start);
    this.#bytes.set(bytes.subarray(start, end), this.#length);
    this.#length += end - start;
  }

  /** Has all of this stream that is not yet handed over go through `encoder`, and not out as UTF-8. */
  encodeWith(encoder: SourceEncoder): void {
    const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
    this.#transcode = (block, isLast) => encoder.encode(decoder.decode(block, { stream: !isLast }), isLast);
  }

  /** Writes text that is encoded already. */
  literal({ size, words }: Literal): void {
    if (this.#length + size + 8 > this.#bytes.length) this.#makeRoom(size + 8);
    const view = this.#view;
    const at = this.#length;
    for (let i = 0; i < words.length; i++) view.setFloat64(at + i * 8, words[i], true);
    this.#length = at + size;
  }

  /** Writes a whole string. Unless it `isChecked`, a character that XML forbids is an error. */
  string(text: string, escapes: Escapes, isChecked = false): void {
    this.text(text, escapes, isChecked);
    this.endText();
  }

  /** Like `string`, for a piece of text that may end inside a surrogate pair. Call `endText` after the last. */
  text(text: string, escapes: Escapes, isChecked = false): void {
    if (typeof text !== "string") text = asText(text);
    const { length } = text;
    if (this.#high !== 0 || this.#length + length > this.#bytes.length) {
      this.#encode(text, 0, escapes, isChecked);
      return;
    }
    const { isSpecial } = escapes;
    const bytes = this.#bytes;
    const at = this.#length;
    let i = 0;
    for (; i < length; i++) {
      const unit = unitAt(text, i);
      if (unit >= 0x80 || isSpecial[unit] === 1) break;
      bytes[at + i] = unit;
    }
    this.#length = at + i;
    if (i < length) this.#encode(text, i, escapes, isChecked);
  }

  /** Refuses text that has ended inside a surrogate pair. */
  endText(): void {
    if (this.#high !== 0) throw illegalCharacterError(this.#high);
  }

  /** Hands over what has been written. Pending while the destination is busy; rejects if it has failed. */
  drain(): Promise<void> | undefined {
    this.#flush();
    return this.#pacer.drain();
  }

  /** Hands over the rest, and ends the destination. */
  close(): void {
    this.#flush();
    const rest = this.#transcode?.(new Uint8Array(), true);
    if (rest?.length) this.#handOver(rest);
    this.#pacer.close();
  }

  /** Drops the rest, and destroys the destination. */
  abort(reason: unknown): void {
    this.#length = 0;
    this.#pacer.abort(reason);
  }

  /** The rest of a text that is more than a little plain ASCII. */
  #encode(text: string, from: number, escapes: Escapes, isChecked: boolean): void {
    for (let i = from, { length } = text; i < length; ) {
      if (this.#high === 0) i = this.#encodeStep(text, i, escapes);
      if (i < length) this.#encodeUnit(unitAt(text, i++), escapes, isChecked);
    }
  }

  /** Encodes ordinary characters from `start`, to the end of a step at most, and says where it stopped. */
  #encodeStep(text: string, start: number, { isSpecial }: Escapes): number {
    const end = Math.min(text.length, start + STEP);
    const most = (end - start) * 3;
    if (this.#length + most > this.#bytes.length) this.#makeRoom(most);
    const bytes = this.#bytes;
    let at = this.#length;
    let i = start;
    for (; i < end; i++) {
      const unit = unitAt(text, i);
      if (unit < 0x80) {
        if (isSpecial[unit] === 1) break;
        bytes[at++] = unit;
        continue;
      }
      if (unit < 0x800) {
        bytes[at++] = 0xc0 | (unit >> 6);
      } else {
        if (unit >= 0xd800 && (unit < 0xe000 || unit >= 0xfffe)) break;
        bytes[at++] = 0xe0 | (unit >> 12);
        bytes[at++] = 0x80 | ((unit >> 6) & 0x3f);
      }
      bytes[at++] = 0x80 | (unit & 0x3f);
    }
    this.#length = at;
    return i;
  }

  /** Encodes any one unit: to be escaped, half of a pair, forbidden, or merely the last of a step. */
  #encodeUnit(unit: number, escapes: Escapes, isChecked: boolean): void {
    if (this.#high !== 0 && (unit & 0xfc00) === 0xdc00) {
      const code = 0x10000 + ((this.#high & 0x3ff) << 10) + (unit & 0x3ff);
      this.#high = 0;
      this.byte(0xf0 | (code >> 18));
      for (let shift = 12; shift >= 0; shift -= 6) this.byte(0x80 | ((code >> shift) & 0x3f));
      return;
    }
    this.endText();
    const replacement = unit < 0x80 ? escapes.replacements[unit] : undefined;
    if (replacement !== undefined) {
      this.literal(replacement);
    } else if ((unit & 0xfc00) === 0xd800) {
      this.#high = unit;
    } else if (this.#encodeStep(String.fromCharCode(unit), 0, escapes) === 0) {
      if (!isChecked) throw illegalCharacterError(unit);
      this.literal(new Literal(String.fromCharCode(unit)));
    }
  }

  #makeRoom(count: number): void {
    if (this.#bytes.length >= CAPACITY) this.#flush();
    if (this.#length + count <= this.#bytes.length) return;
    const larger = new Uint8Array(Math.max(CAPACITY, this.#length + count));
    larger.set(this.#bytes.subarray(0, this.#length));
    this.#bytes = larger;
    this.#view = new DataView(larger.buffer);
  }

  #flush(): void {
    if (this.#length === 0) return;
    const block = this.#bytes.slice(0, this.#length);
    this.#length = 0;
    this.#handOver(this.#transcode?.(block, false) ?? block);
  }

  #handOver(block: Uint8Array): void {
    this.#handedOver += block.length;
    this.#pacer.write(block);
  }
}

/** What to throw for a character that XML forbids. */
export function illegalCharacterError(code: number): XmlError {
  const name = `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
  return new XmlError("SERE0006", `${name} cannot be written in XML 1.0; remove it from the data`);
}
