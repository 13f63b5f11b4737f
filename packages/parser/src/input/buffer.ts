import { byteString } from "#platform";
import type { Limits } from "../options.ts";
import { CR, GREATER_THAN, LF } from "./bytes.ts";
import { CONTEXT, Input, PADDING } from "./input.ts";
import { countCharacters, countLineFeeds, LineIndex } from "./lines.ts";

/** An unfinished token shorter than this is simply read again with every chunk. */
const SHORT_TOKEN = 64;
const LARGE_BUFFER = 1024 * 1024;

/** Holds the document's unread bytes, with line ends normalised, and decides when they are worth a scan. */
export class InputBuffer {
  readonly input: Input;
  readonly #systemId: string | undefined;
  #discarded = 0;
  #line = 1;
  #column = 1;
  #endedWithCR = false;
  /** The size of the unfinished token after the last scan, and the bytes spent on it so far. */
  #unfinished = 0;
  #rescanned = 0;
  #mayBeFinished = false;

  constructor(limits: Limits, systemId: string | undefined) {
    this.input = new Input(limits);
    this.#systemId = systemId;
  }

  /** How many bytes of the document come before `offset`. */
  absolute(offset: number): number {
    return this.#discarded + offset;
  }

  append(chunk: Uint8Array): void {
    if (chunk.length === 0) return;
    const added = this.#endedWithCR && chunk[0] === LF ? chunk.subarray(1) : chunk;
    this.#endedWithCR = false;
    const { input } = this;
    if (input.pos > CONTEXT) this.#discard(input.pos - CONTEXT);
    const needed = input.end + added.length + PADDING;
    if (
      needed > input.bytes.length ||
      (input.bytes.length > LARGE_BUFFER && needed < input.bytes.length / 16)
    ) {
      const resized = new Uint8Array(input.end * 4 + added.length + 1024);
      resized.set(input.bytes.subarray(0, input.end));
      input.setBytes(resized);
    }
    input.bytes.set(added, input.end);
    input.end += added.length;
    this.#mayBeFinished ||= this.#unfinished >= SHORT_TOKEN && added.includes(GREATER_THAN);
  }

  /**
   * An unfinished token is read again from its start. To keep that linear, a long one waits for a ">" that may
   * have ended it; and once it has wasted much on false hopes, also until it has doubled. Passing the size limit
   * always brings a scan.
   */
  isWorthScanning(): boolean {
    if (this.#unfinished < SHORT_TOKEN) return true;
    const size = this.input.end - this.input.pos;
    const overLimit = this.input.limits.maxTokenSize + 1024;
    const hasDoubled = size >= this.#unfinished * 2;
    if (size > overLimit && (hasDoubled || this.#unfinished <= overLimit)) return true;
    // Close to the limit, the scan that it brings is soon enough.
    return this.#mayBeFinished && ((hasDoubled && size < overLimit * 0.75) || this.#rescanned <= 65_536);
  }

  beginScan(): void {
    const { input } = this;
    input.text = byteString(input.bytes, input.end);
    const firstCR = input.text.indexOf("\r");
    if (firstCR >= 0) {
      this.#normalizeLineEnds(firstCR);
      input.text = byteString(input.bytes, input.end);
    }
    input.bytes.fill(0, input.end, input.end + PADDING);
    input.lines = new LineIndex(this.#systemId, input.text, this.#line, this.#column);
  }

  /** @param madeProgress Whether the token that was unfinished before has been read. */
  endScan(madeProgress: boolean): void {
    this.#unfinished = this.input.end - this.input.pos;
    this.#rescanned = madeProgress ? 0 : this.#rescanned + this.#unfinished;
    this.#mayBeFinished = false;
  }

  /** §2.11: CR LF and a lone CR both become LF, before anything else looks at them. */
  #normalizeLineEnds(from: number): void {
    const { bytes, end } = this.input;
    this.#endedWithCR = bytes[end - 1] === CR;
    let written = from;
    for (let i = from; i < end; i++) {
      const byte = bytes[i];
      if (byte === CR && i + 1 < end && bytes[i + 1] === LF) i++;
      bytes[written++] = byte === CR ? LF : byte;
    }
    this.input.end = written;
  }

  #discard(count: number): void {
    const { input } = this;
    const lineFeeds = countLineFeeds(input.bytes, count);
    const lineStart = lineFeeds === 0 ? 0 : input.bytes.lastIndexOf(LF, count - 1) + 1;
    this.#line += lineFeeds;
    this.#column = (lineFeeds === 0 ? this.#column : 1) + countCharacters(input.view, lineStart, count);
    this.#discarded += count;
    input.bytes.copyWithin(0, count, input.end);
    input.end -= count;
    input.pos -= count;
  }
}
