import { type SourceEncoder, XmlError } from "@x/receiver-core";
import { indexOfByte } from "#platform";
import type { XmlDecoder } from "../decoding/decoder.ts";
import { CR, LF } from "../input/bytes.ts";
import { type Limits, overLimit } from "../options.ts";
import { createEncoder } from "./encoders.ts";
import { Spellings } from "./spellings.ts";
import { NO_BYTES, type Token } from "./token.ts";

/** The first byte of U+FFFF, which starts a mark. */
const MARK_LEAD = 0xef;
/** A longer first line counts as ending in LF, or the answer would change once its end has been read. */
const FIRST_LINE = 32 * 1024;
const SMALLEST_BLOCK = 4096;

/**
 * The input as UTF-8 with its line ends as they were, from the end of the last token on. Bytes are never moved or
 * overwritten, so that tokens can point into them.
 */
export class Tape {
  /** Whether the input is strings, which have no encoding. */
  isText = false;
  readonly #decoder: XmlDecoder;
  readonly #limits: Limits;
  #spellings: Spellings | undefined;
  #undecoded: Uint8Array[] = [];
  #block: Uint8Array = NO_BYTES;
  /** The part of the block that is filled. */
  #bytes: Uint8Array = NO_BYTES;
  #at = 0;
  /** How many bytes the scanner has counted up to `#at`. It sees no marks, and CR LF as one. */
  #scanned = 0;
  /** Where the next of each stands, or the end if there is none. */
  #nextCR = 0;
  #nextLF = 0;
  #nextMark = 0;
  /** That of the token being taken, if it has one. */
  #lastCR = -1;
  #lineEnd: string | undefined;

  constructor(decoder: XmlDecoder, limits: Limits) {
    this.#decoder = decoder;
    this.#limits = limits;
  }

  get scanned(): number {
    return this.#scanned;
  }

  createEncoder(): SourceEncoder | undefined {
    return this.isText ? undefined : createEncoder(this.#decoder.encoding as string, this.#spellings);
  }

  /** Takes what the decoder is about to be given. */
  expect(chunk: Uint8Array | string): void {
    if (typeof chunk === "string") this.isText = true;
    else this.#undecoded.push(this.#decoder.encoding === undefined ? Uint8Array.from(chunk) : chunk);
  }

  /** Takes what the decoder has made of it. */
  add(utf8: Uint8Array): void {
    const encoding = this.#decoder.encoding as string;
    const undecoded = this.#undecoded.splice(0);
    if (this.isText || encoding.startsWith("utf-")) {
      this.#append(utf8);
      return;
    }
    this.#spellings ??= new Spellings(encoding);
    for (const chunk of undecoded) this.#append(new TextEncoder().encode(this.#spellings.read(chunk)));
  }

  /** Gives `token` the bytes up to an offset of the scanner's. */
  take(offset: number, token: Token): void {
    const bytes = this.#bytes;
    const start = this.#at;
    let end = start + offset - this.#scanned;
    this.#lastCR = -1;
    if (this.#nextCR < end || this.#nextMark < end) end = this.#withUnscanned(end);
    if (this.#nextLF < end) this.#noteLineFeeds(end);
    token.bytes = bytes;
    token.lead = token.start = start;
    token.end = this.#at = end;
    this.#scanned = offset;
    token.lineEnd = this.#lineEnd ?? this.#comingLineEnd();
  }

  /** Takes along the marks that end the input. */
  takeRest(token: Token): void {
    token.end = this.#at = this.#bytes.length;
  }

  #withUnscanned(scannedEnd: number): number {
    const bytes = this.#bytes;
    let end = scannedEnd;
    while (this.#nextCR < end || this.#nextMark < end) {
      if (this.#nextCR < this.#nextMark) {
        const isPair = bytes[this.#afterMark(this.#nextCR + 1)] === LF;
        if (isPair) end++;
        this.#lineEnd = isPair ? "\r\n" : "\r";
        this.#lastCR = this.#nextCR;
        this.#nextCR = this.#find(CR, this.#nextCR + 1);
      } else {
        const after = this.#afterMark(this.#nextMark);
        end += after - this.#nextMark;
        this.#nextMark = this.#findMark(after);
      }
    }
    return end;
  }

  /** Once there has been a CR, the last line end is looked at. Before that, one line feed tells all. */
  #noteLineFeeds(end: number): void {
    const bytes = this.#bytes;
    const last = bytes.lastIndexOf(LF, end - 1);
    if (bytes[last - 1] !== CR && last > this.#lastCR) this.#lineEnd = "\n";
    this.#nextLF =
      this.#lineEnd === "\n" && this.#nextCR === bytes.length ? bytes.length : this.#find(LF, end);
  }

  #comingLineEnd(): string {
    if (this.#nextCR >= this.#nextLF || this.#scanned + this.#nextCR - this.#at > FIRST_LINE) return "\n";
    return this.#nextLF === this.#nextCR + 1 ? "\r\n" : "\r";
  }

  #append(utf8: Uint8Array): void {
    const filled = this.#bytes.length;
    const kept = filled - this.#at;
    // Only white space outside the root, or markup that makes no event, can grow so without being refused.
    if (kept > 2 * this.#limits.maxTokenSize + 16 * 1024 * 1024)
      throw new XmlError(
        "XML_TOKEN_LIMIT",
        overLimit("the source of one token", this.#limits, "maxTokenSize"),
      );
    let shift = 0;
    if (filled + utf8.length > this.#block.length) {
      this.#block = new Uint8Array(Math.max(SMALLEST_BLOCK, 2 * kept + utf8.length));
      this.#block.set(this.#bytes.subarray(this.#at));
      shift = this.#at;
    }
    const from = filled - shift;
    this.#block.set(utf8, from);
    this.#bytes = this.#block.subarray(0, from + utf8.length);
    this.#at -= shift;
    this.#nextCR = this.#nextCR < filled ? this.#nextCR - shift : this.#find(CR, from);
    this.#nextLF = this.#nextLF < filled ? this.#nextLF - shift : this.#find(LF, from);
    this.#nextMark = this.#nextMark < filled ? this.#nextMark - shift : this.#findMark(from);
  }

  #find(byte: number, from: number): number {
    const index = indexOfByte(this.#bytes, byte, from);
    return index < 0 ? this.#bytes.length : index;
  }

  #findMark(from: number): number {
    const bytes = this.#bytes;
    let index = this.#spellings === undefined ? bytes.length : this.#find(MARK_LEAD, from);
    while (index < bytes.length && this.#afterMark(index) === index) index = this.#find(MARK_LEAD, index + 1);
    return index;
  }

  #afterMark(index: number): number {
    const bytes = this.#bytes;
    const isMark = bytes[index] === MARK_LEAD && bytes[index + 1] === 0xbf && bytes[index + 2] === 0xbf;
    return isMark ? this.#find(MARK_LEAD, index + 1) + 3 : index;
  }
}
