import { XmlError } from "@x/receiver-core";
import { CUT_BYTE, STRAY_BYTE } from "../input/bytes.ts";
import type { ParserOptions } from "../options.ts";
import { advice } from "../repair/repairs.ts";
import { type Codec, createCodec } from "./codecs.ts";
import { canonicalEncoding } from "./labels.ts";
import { HEAD_SIZE, showsEncoding, sniff, unknownEncoding } from "./sniff.ts";

const encoder = /* @__PURE__ */ new TextEncoder();
const GREATER_THAN = 0x3e;

type Leniency = Pick<ParserOptions, "repair" | "preserve">;

function joined(first: Uint8Array, second: Uint8Array): Uint8Array {
  const whole = new Uint8Array(first.length + second.length);
  whole.set(first);
  whole.set(second, first.length);
  return whole;
}

/**
 * The parser's first step, on its own: it finds a document's encoding and turns the document into UTF-8
 * without a byte-order mark. UTF-8 passes through as it is, to be checked by the parser.
 */
export class XmlDecoder {
  readonly #output: (utf8: Uint8Array) => void;
  readonly #override: string | undefined;
  #encoding: string | undefined;
  #hasMark = false;
  #codec: Codec | undefined;
  #head: Uint8Array = new Uint8Array();
  #highSurrogate = "";
  readonly #leniency: Leniency | undefined;

  /**
   * @param output Gets the UTF-8, up to the first bad byte.
   * @param encoding Overrides what the document declares.
   * @param options With `repair`, it finds the encoding as a repairing parser does, and goes on after a bad byte.
   */
  constructor(output: (utf8: Uint8Array) => void, encoding?: string, options: Leniency = {}) {
    this.#output = output;
    this.#leniency = options.repair ? options : undefined;
    if (encoding === undefined) return;
    this.#override = canonicalEncoding(encoding);
    if (this.#override === undefined) throw unknownEncoding(encoding);
  }

  /** The encoding's name in lower case, once there has been enough input to tell. */
  get encoding(): string | undefined {
    return this.#encoding;
  }

  /** Whether the input began with a byte-order mark. */
  get hasByteOrderMark(): boolean {
    return this.#hasMark;
  }

  /** Takes the next chunk. A string is text already, whatever it declares. */
  write(chunk: Uint8Array | string): void {
    if (chunk.length === 0) return;
    if (typeof chunk === "string") {
      this.#writeString(chunk);
    } else if (this.#encoding !== undefined) {
      this.#decode(chunk);
    } else {
      const isEnough = this.#leniency
        ? showsEncoding(joined(this.#head, chunk), chunk.includes(GREATER_THAN))
        : this.#head.length + chunk.length >= HEAD_SIZE || chunk.includes(GREATER_THAN);
      this.#head = isEnough && this.#head.length === 0 ? chunk : joined(this.#head, chunk);
      if (isEnough) this.#settle();
    }
  }

  /** Ends the input, and refuses a character that was left unfinished. */
  end(): void {
    if (this.#encoding === undefined) this.#settle();
    this.#decode(undefined);
    if (this.#highSurrogate === "") return;
    if (this.#leniency) this.#output(Uint8Array.of(CUT_BYTE));
    else this.#encode(this.#highSurrogate);
  }

  #settle(): void {
    const sniffed = sniff(this.#head, this.#override, this.#leniency !== undefined);
    const { markLength } = sniffed;
    // UTF-8 reads all of ASCII alike, and is what a file so labelled has if it has more.
    const isWidened = sniffed.encoding === "us-ascii" && this.#mendsLegacy && this.#override === undefined;
    const encoding = isWidened ? "utf-8" : sniffed.encoding;
    this.#encoding = encoding;
    this.#hasMark = markLength > 0;
    if (encoding !== "utf-8") this.#codec = createCodec(encoding);
    this.#decode(this.#head.subarray(markLength));
    this.#head = new Uint8Array();
  }

  #decode(chunk: Uint8Array | undefined): void {
    if (this.#codec === undefined) {
      if (chunk) this.#output(chunk);
      return;
    }
    const { text, bad, lenient } = this.#codec(chunk);
    if (
      lenient !== undefined &&
      this.#leniency &&
      (this.#mendsLegacy || this.#encoding?.startsWith("utf-"))
    ) {
      this.#outputAround(lenient.split("\uFFFD"), chunk ? STRAY_BYTE : CUT_BYTE);
      return;
    }
    this.#encode(text);
    if (bad === undefined) return;
    throw new XmlError(
      "XML_BAD_BYTES",
      `${bad} is not valid in ${this.#encoding}; if the file has another encoding, declare it or set \`encoding\`${this.#encoding?.startsWith("utf-") ? advice("reads it as U+FFFD") : ""}`,
    );
  }

  #writeString(chunk: string): void {
    let text = this.#highSurrogate + chunk;
    if (this.#encoding === undefined) {
      this.#settle();
      this.#hasMark ||= text.startsWith("\uFEFF");
      text = text.replace(/^\uFEFF/, "");
    }
    const last = text.charCodeAt(text.length - 1);
    this.#highSurrogate = last >= 0xd800 && last < 0xdc00 ? text.slice(-1) : "";
    this.#encode(text.slice(0, text.length - this.#highSurrogate.length));
  }

  #encode(text: string): void {
    const lone = text.isWellFormed() ? -1 : text.search(/\p{Surrogate}/u);
    if (lone >= 0 && this.#leniency) {
      this.#outputAround(text.split(/\p{Surrogate}/u), STRAY_BYTE);
      return;
    }
    this.#output(encoder.encode(lone < 0 ? text : text.slice(0, lone)));
    if (lone < 0) return;
    throw new XmlError(
      "XML_BAD_CHARACTER",
      `half of a surrogate pair is not a character; remove or complete it${advice("reads it as U+FFFD")}`,
    );
  }

  /** Puts a byte that is no UTF-8 between the texts, so that the parser repairs it in its place. */
  #outputAround(texts: readonly string[], bad: number): void {
    const bytes = new Uint8Array(texts.reduce((size, text) => size + 3 * text.length + 1, 0));
    let length = 0;
    for (const text of texts) {
      length += encoder.encodeInto(text, bytes.subarray(length)).written;
      bytes[length++] = bad;
    }
    this.#output(bytes.subarray(0, length - 1));
  }

  /** Under `preserve`, the bytes of a legacy encoding must all be characters, since they are written back. */
  get #mendsLegacy(): boolean {
    return this.#leniency !== undefined && !this.#leniency.preserve;
  }
}
