import {
  type Decliner,
  declinerOf,
  type Location,
  ProxyReceiver,
  type Receiver,
  ReceiverOption,
  type StartTag,
  XmlError,
} from "@x/receiver-core";
import { ByteWriter, type Destination } from "@x/receiver-core/output";
import { ControlEscaper } from "./control-escaper.ts";
import { Indenter } from "./indenter.ts";
import { MarkupWriter } from "./markup-writer.ts";
import type { SerializerOptions } from "./options.ts";
import { ExpansionHolder } from "./preserve/expansions.ts";
import { PreservingWriter } from "./preserve/writer.ts";

/** The destinations of string serializers. A string is text whatever it declares, so it is never encoded. */
const strings = new WeakSet<Destination>();

/** Writes events as UTF-8 XML to a Node stream, a web stream or a callback. It refuses what is ill-formed. */
export class XmlSerializer extends ProxyReceiver {
  declare protected next: Receiver;
  readonly #out: ByteWriter;
  readonly #preserves: boolean;
  /** Open elements and documents. */
  #depth = 0;

  constructor(destination: Destination, options: SerializerOptions = {}) {
    const out = new ByteWriter(destination, options);
    if (options.encoding !== undefined && options.encoding !== "utf-8")
      throw new XmlError("XML_BAD_OPTION", 'the one `encoding` that can be asked for is "utf-8"');
    const writer = options.preserve
      ? new ExpansionHolder(new PreservingWriter(out, { ...options, isString: strings.has(destination) }))
      : new MarkupWriter(out, options.declaration ?? true);
    super(options.indent || options.minify ? new Indenter(writer, options) : writer);
    this.#out = out;
    this.#preserves = options.preserve ?? false;
    if (options.referToControls) this.next = new ControlEscaper(this.next, true, this.#preserves);
  }

  /** The escaper joins only for XML 1.1, so that other documents do not pay for it. */
  override startDocument(properties?: number): void {
    if (
      this.#depth++ === 0 &&
      (properties ?? 0) & ReceiverOption.XML_1_1 &&
      !(this.next instanceof ControlEscaper)
    ) {
      this.next = new ControlEscaper(this.next, false, this.#preserves);
    }
    this.next.startDocument(properties);
  }

  override endDocument(): void {
    this.#depth--;
    this.next.endDocument();
  }

  override open(): void {
    this.#depth = 0;
    super.open();
  }

  /** What is spelled in the input as it would be written is copied. */
  override getDecliner(): Decliner | undefined {
    const { next } = this;
    const decliner = declinerOf(next);
    return decliner && (() => (this.next === next ? decliner() : undefined));
  }

  /** How many bytes it has written in all its streams, with those that `drain` has yet to hand over. */
  get byteCount(): number {
    return this.#out.byteCount;
  }

  // Shaped for V8: calls from methods of its own can be inlined, unlike those from the base class.
  override startElement(tag: StartTag): void {
    this.#depth++;
    this.next.startElement(tag);
  }

  override endElement(): void {
    this.#depth--;
    this.next.endElement();
  }

  override characters(text: string, location?: Location, properties?: number): void {
    this.next.characters(text, location, properties);
  }
}

/** An {@link XmlSerializer} that gathers its output as a string. */
export class StringSerializer extends XmlSerializer {
  readonly #pieces: string[];
  readonly #decoder: TextDecoder;
  /** While a stream is unfinished, how many pieces came before it. */
  #earlierPieces: number | undefined;

  constructor(options: SerializerOptions = {}) {
    const pieces: string[] = [];
    const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
    const gather: Destination = (bytes) => void pieces.push(decoder.decode(bytes, { stream: true }));
    strings.add(gather);
    super(gather, options);
    this.#pieces = pieces;
    this.#decoder = decoder;
  }

  /** What streams that closed have written stays, as in any destination. What a failed one left goes. */
  override open(): void {
    this.#pieces.length = this.#earlierPieces ?? this.#pieces.length;
    this.#earlierPieces = this.#pieces.length;
    this.#decoder.decode();
    super.open();
  }

  override close(): void {
    super.close();
    this.#earlierPieces = undefined;
  }

  /** What has been written so far. */
  override toString(): string {
    this.drain();
    return this.#pieces.join("");
  }
}
