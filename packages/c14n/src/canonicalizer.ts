import type { Decliner, Declining } from "@x/receiver-core";
import {
  ByteWriter,
  type Destination,
  type DestinationOptions,
  Escapes,
  type Literal,
  NameMarkup,
  NameTable,
} from "@x/receiver-core/output";
import { type CanonicalOptions, CanonicalReceiver, type Place } from "./canonical-receiver.ts";
import type { Rendered } from "./namespace-rules.ts";

// Canonical XML 1.0 §2.3
const VERBATIM = new Escapes({});
const TEXT = new Escapes({ "&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#xD;" });
const VALUE = new Escapes({
  "&": "&amp;",
  "<": "&lt;",
  '"': "&quot;",
  "\t": "&#x9;",
  "\n": "&#xA;",
  "\r": "&#xD;",
});
const NEWLINE = 0x0a;
const QUOTE = 0x22;
const GREATER_THAN = 0x3e;

/** Writes events as Canonical XML, to a Node stream, a web stream or a callback. */
export class Canonicalizer extends CanonicalReceiver implements Declining {
  readonly #out: ByteWriter;
  readonly #names = new NameTable((name) => new NameMarkup(name));
  readonly #endTags: Literal[] = [];

  constructor(destination: Destination, options: CanonicalOptions & DestinationOptions = {}) {
    super(options);
    this.#out = new ByteWriter(destination, options);
  }

  override open(): void {
    super.open();
    this.#endTags.length = 0;
    this.#out.open(this.getPipelineConfiguration());
  }

  override close(): void {
    this.#out.close();
  }

  override abort(reason: unknown): void {
    this.#out.abort(reason);
  }

  override drain(): Promise<void> | undefined {
    return this.#out.drain();
  }

  /** What is canonical in the input is copied. */
  getDecliner(): Decliner | undefined {
    return this.declinerFor((bytes, start, end) => {
      this.#out.endText();
      this.#out.bytes(bytes, start, end);
    });
  }

  protected onStart({ name, declarations, attributes }: Rendered): void {
    const out = this.#out;
    const markup = this.#names.get(name);
    this.#endTags.push(markup.endTag);
    out.endText();
    out.literal(markup.startTag);
    for (let i = 0; i < declarations.length; i++) {
      const { prefix, uri } = declarations[i];
      out.string(prefix === "" ? ' xmlns="' : ` xmlns:${prefix}="`, VERBATIM);
      this.#value(uri);
    }
    for (let i = 0; i < attributes.length; i++) {
      out.literal(this.#names.get(attributes[i].name).attribute);
      this.#value(attributes[i].value);
    }
    out.byte(GREATER_THAN);
  }

  protected onEnd(): void {
    this.#out.endText();
    this.#out.literal(this.#endTags.pop() as Literal);
  }

  protected onText(text: string): void {
    this.#out.text(text, TEXT);
  }

  protected onMarkup(markup: string, place: Place): void {
    this.#out.endText();
    if (place === "after-root") this.#out.byte(NEWLINE);
    this.#out.string(markup, VERBATIM);
    if (place === "before-root") this.#out.byte(NEWLINE);
  }

  #value(value: string): void {
    this.#out.string(value, VALUE);
    this.#out.byte(QUOTE);
  }
}
