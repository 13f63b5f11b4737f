import { XmlError } from "@x/receiver-core";
import { type Codec, createCodec } from "./codecs.ts";
import { canonicalEncoding } from "./labels.ts";
import { HEAD_SIZE, sniff, unknownEncoding } from "./sniff.ts";

const encoder = /* @__PURE__ */ new TextEncoder();
const GREATER_THAN = 0x3e;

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

  /**
   * @param output Gets the UTF-8, up to the first bad byte.
   * @param encoding Overrides what the document declares.
   */
  constructor(output: (utf8: Uint8Array) => void, encoding?: string) {
    this.#output = output;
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
      const isEnough = this.#head.length + chunk.length >= HEAD_SIZE || chunk.includes(GREATER_THAN);
      this.#head = isEnough && this.#head.length === 0 ? chunk : joined(this.#head, chunk);
      if (isEnough) this.#settle();
    }
  }

  /** Ends the input, and refuses a character that was left unfinished. */
  end(): void {
    if (this.#encoding === undefined) this.#settle();
    this.#decode(undefined);
    if (this.#highSurrogate !== "") this.#encode(this.#highSurrogate);
  }

  #settle(): void {
    const { encoding, markLength } = sniff(this.#head, this.#override);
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
    const { text, bad } = this.#codec(chunk);
    this.#encode(text);
    if (bad === undefined) return;
    throw new XmlError(
      "XML_BAD_BYTES",
      `${bad} is not valid in ${this.#encoding}; if the file has another encoding, declare it or set \`encoding\``,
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
    this.#output(encoder.encode(lone < 0 ? text : text.slice(0, lone)));
    if (lone < 0) return;
    throw new XmlError(
      "XML_BAD_CHARACTER",
      "half of a surrogate pair is not a character; remove or complete it",
    );
  }
}
