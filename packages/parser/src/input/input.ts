import { type Excerpt, XmlError } from "@x/receiver-core";
import { byteString } from "#platform";
import { type Limits, overLimit } from "../options.ts";
import type { Repairs } from "../repair/repairs.ts";
import { CUT_BYTE, isSpace, NAME_BYTE } from "./bytes.ts";
import { LazyLocation, type LineIndex, NO_LINES } from "./lines.ts";

/** What a reader returns, in place of a position, when its token goes on in input yet to come. */
export const INCOMPLETE = -1;
/** Zero bytes after the end stop every scan, and let names be compared a word at a time. */
export const PADDING = 16;
/** Bytes kept on either side of an error, to show it in its line. */
export const CONTEXT = 160;

/** The UTF-8 being scanned: the buffered part of the document, or the replacement text of an entity. */
export class Input {
  readonly limits: Limits;
  bytes: Uint8Array = new Uint8Array(PADDING);
  view: DataView = new DataView(this.bytes.buffer);
  /** The bytes as a string of the same length, from which ASCII values are sliced. */
  text = "";
  end = 0;
  /** Where the token being read starts. */
  pos = 0;
  /** Where the markup ends whose event is being sent. */
  tokenEnd = 0;
  /** Where the last decoded run stopped. */
  stop = 0;
  /** Whether nothing follows `end`. */
  isFinal = false;
  lines: LineIndex = NO_LINES;
  /** The name of the entity that this is the text of. */
  entity: string | undefined = undefined;
  /** In an internal entity, the offset of the reference in its file, which stands for every location. */
  origin = -1;
  /** In XML 1.1, references may have put control characters into an entity's text. */
  holdsControls = false;
  /** There is one under `repair`. */
  repairs: Repairs | undefined = undefined;
  /** Whether a character beyond ASCII has been read, so that the input is surely no legacy encoding. */
  hasShownUtf8 = false;
  /** Where the first such character stands that this scan has only checked, or else `end`. */
  firstWide = 0;

  constructor(limits: Limits) {
    this.limits = limits;
  }

  static ofEntity(name: string, replacement: string, limits: Limits): Input {
    const input = new Input(limits);
    input.setBytes(new TextEncoder().encode(replacement + "\0".repeat(PADDING)));
    input.end = input.bytes.length - PADDING;
    input.text = byteString(input.bytes, input.end);
    input.isFinal = true;
    input.entity = name;
    return input;
  }

  setBytes(bytes: Uint8Array): void {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  locate(offset: number): LazyLocation {
    return new LazyLocation(this.lines, this.origin < 0 ? offset : this.origin);
  }

  excerpt(offset: number): Excerpt {
    const { bytes, end } = this;
    const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
    let start = Math.max(0, offset - CONTEXT);
    while (start < offset && (bytes[start] & 0xc0) === 0x80) start++;
    const before = decoder.decode(bytes.subarray(start, offset));
    const after = decoder.decode(bytes.subarray(offset, Math.min(end, offset + CONTEXT)), { stream: true });
    return { before: before.slice(before.lastIndexOf("\n") + 1), after: after.split("\n", 1)[0] };
  }

  /** Throws an error for the bytes at `offset`. */
  fail(offset: number, code: string, message: string): never {
    this.pos = offset;
    throw new XmlError(
      code,
      this.entity === undefined ? message : `in the entity &${this.entity};: ${message}`,
    );
  }

  /**
   * Asks for more input, or fails if there is none. Under `repair`, the document's reader sees to that.
   * @param part Where the part of the token starts that counts against the size limit.
   * @param closing How many bytes of a closing delimiter may have been read already.
   */
  needMore(what: string, part: number = this.end, closing = 0): typeof INCOMPLETE {
    this.checkSize(what, part, this.end - closing);
    if (!this.isFinal || (this.repairs && this.entity === undefined)) return INCOMPLETE;
    if (this.entity !== undefined) this.fail(this.pos, "XML_UNBALANCED_ENTITY", `${what} is not finished`);
    return this.fail(this.pos, "XML_TRUNCATED", `the input ends inside ${what}; is it cut short?`);
  }

  checkSize(what: string, start: number, end: number): void {
    if (end - start > this.limits.maxTokenSize) this.refuseSize(what, start);
  }

  refuseSize(what: string, start: number): never {
    this.fail(
      start,
      "XML_TOKEN_LIMIT",
      overLimit(`the size in bytes of ${what}`, this.limits, "maxTokenSize"),
    );
  }

  /** Whether `keyword` stands at `offset`; `undefined` if input yet to come must tell. */
  lookingAt(offset: number, keyword: string): boolean | undefined {
    if (this.text.startsWith(keyword, offset)) return true;
    // Half a character of UTF-16 at the very end may have been the keyword's next.
    const end = this.repairs && this.bytes[this.end - 1] === CUT_BYTE ? this.end - 1 : this.end;
    const isCut = offset + keyword.length > end && keyword.startsWith(this.text.slice(offset, end));
    return isCut ? undefined : false;
  }

  /** The end of the white space inside a tag, which may be no longer than a token. */
  skipSpace(start: number): number {
    let end = start;
    while (isSpace(this.bytes[end])) end++;
    this.checkSize("the white space in a tag", start, end);
    return end;
  }

  /** The end of the bytes that could be a name. */
  skipName(start: number): number {
    let end = start;
    while (NAME_BYTE[this.bytes[end]] === 1) end++;
    this.checkSize("a name", start, end);
    return end;
  }
}
