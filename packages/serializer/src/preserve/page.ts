import { type SourceDocument, type SourceEncoder, type SourceText, XmlError } from "@x/receiver-core";
import type { ByteWriter } from "@x/receiver-core/output";
import { VERBATIM } from "../escapes.ts";

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const BEYOND_ASCII = /[^\0-\x7f]/gu;

export function withoutMarks(text: string): string {
  return text.replace(/\uFFFF[^\uFFFE]*\uFFFE/g, "");
}

/** The output of one stream: its encoding, its line ends, and which source text fits into it as it is. */
export class Page {
  /** The document whose head has been written, and whether its DOCTYPE has too, if it has one. */
  document: SourceDocument | undefined;
  hasOwnDocType = false;
  /** Whether the output has that document's encoding, so that its marks mean something. */
  hasOwnEncoding = false;
  lineEnd = "\n";
  /** The last token that was written, even in part. */
  last: SourceText | undefined;
  isBlank = true;
  readonly #out: ByteWriter;
  #encoder: SourceEncoder | undefined;
  #encoding: string | undefined;
  /** Neighbours are copied in one go. */
  #bytes: Uint8Array | undefined;
  #start = 0;
  #end = 0;
  /** The number of the token that the output ends with, if that was copied. */
  #copied = -1;

  constructor(out: ByteWriter) {
    this.#out = out;
  }

  /** Takes on a document's encoding, if nothing has been written in another. Tells whether it has it now. */
  adoptEncoding(document: SourceDocument): boolean {
    if (this.isBlank) {
      this.#encoding = document.encoding;
      this.#encoder = document.createEncoder();
      if (this.#encoder) this.#out.encodeWith(this.#encoder);
    }
    return document.encoding !== undefined && document.encoding === (this.#encoding ?? "utf-8");
  }

  /** Whether a token's bytes mean here what they meant where they were read. */
  isNative({ document }: Pick<SourceText, "document">): boolean {
    return document === this.document && (this.hasOwnDocType || document.docType === undefined);
  }

  /** Whether the output ends with what stood before this token. */
  continuesWith(source: SourceText): boolean {
    return source.index === this.#copied + 1 && source.document === this.document;
  }

  /** Writes a token of the page's own document. */
  copy(source: SourceText): void {
    const { bytes, end } = source;
    const start = this.continuesWith(source) ? source.lead : source.start;
    if (!this.hasOwnEncoding && source.document.encoding?.startsWith("utf-") === false) {
      this.write(withoutMarks(decoder.decode(bytes.subarray(start, end))));
    } else if (bytes === this.#bytes && start === this.#end) {
      this.#end = end;
    } else {
      this.flush();
      this.#bytes = bytes;
      this.#start = start;
      this.#end = end;
    }
    this.#copied = source.index;
    this.follow(source);
  }

  /** Writes a changed token. What made no event on either side of it, such as an empty CDATA section, stays. */
  replace(source: SourceText | undefined, text: string): void {
    if (source && this.isNative(source) && this.continuesWith(source))
      this.write(this.own(decoder.decode(source.bytes.subarray(source.lead, source.start))));
    this.write(text);
    if (source && this.isNative(source)) this.#copied = source.index;
  }

  /** Notes a token as the neighbour of what comes next. */
  follow(source: SourceText): void {
    this.last = source;
    if (source.document === this.document || this.document === undefined) this.lineEnd = source.lineEnd;
  }

  /** A token's text for this page: with marks if they mean something, and with our line ends if it is from elsewhere. */
  textOf(source: SourceText): string {
    if (source.document === this.document)
      return this.own(decoder.decode(source.bytes.subarray(source.start, source.end)));
    return this.document ? source.toString().replace(/\r\n?|\n/g, this.lineEnd) : source.toString();
  }

  /** The same for other text of the page's own document. */
  own(text: string): string {
    return this.hasOwnEncoding ? text : withoutMarks(text);
  }

  /** Writes text that has been checked. */
  write(text: string): void {
    if (text === "") return;
    this.flush();
    this.#out.string(text, VERBATIM, true);
    this.#copied = -1;
    this.isBlank = false;
  }

  flush(): void {
    if (this.#bytes === undefined) return;
    this.#out.bytes(this.#bytes, this.#start, this.#end);
    this.#bytes = undefined;
    this.isBlank = false;
  }

  withLineEnds(text: string): string {
    return this.lineEnd === "\n" ? text : text.replaceAll("\n", this.lineEnd);
  }

  /** `text`, with each character that the encoding lacks as `replace` has it. */
  encodable(text: string, replace: (character: string) => string): string {
    const encoder = this.#encoder;
    return encoder ? text.replace(BEYOND_ASCII, (it) => (encoder.has(it) ? it : replace(it))) : text;
  }

  /** `text`, in which no reference can stand. */
  literal(text: string, where: string): string {
    return this.encodable(text, (character) => {
      const message = `"${character}" cannot be written in ${where}, since ${this.#encoding} lacks it; convert the file to UTF-8 first`;
      throw new XmlError("SERE0008", message);
    });
  }
}

export function referenceTo(character: string): string {
  return `&#x${character.codePointAt(0)?.toString(16).toUpperCase()};`;
}
