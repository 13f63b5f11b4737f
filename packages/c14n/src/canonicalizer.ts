import { type NodeName, qualifiedName } from "@x/receiver-core";
import { ByteWriter, type Destination, type DestinationOptions, Escapes } from "@x/receiver-core/output";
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
const [NEWLINE, SPACE, QUOTE, SLASH, LESS_THAN, EQUALS, GREATER_THAN] = [
  0x0a, 0x20, 0x22, 0x2f, 0x3c, 0x3d, 0x3e,
];

/** Writes events as Canonical XML, to a Node stream, a web stream or a callback. */
export class Canonicalizer extends CanonicalReceiver {
  readonly #out: ByteWriter;
  readonly #open: NodeName[] = [];

  constructor(destination: Destination, options: CanonicalOptions & DestinationOptions = {}) {
    super(options);
    this.#out = new ByteWriter(destination, options);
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

  protected onStart({ name, declarations, attributes }: Rendered): void {
    const out = this.#out;
    this.#open.push(name);
    out.endText();
    out.byte(LESS_THAN);
    out.string(qualifiedName(name), VERBATIM);
    for (const { prefix, uri } of declarations)
      this.#attribute(prefix === "" ? "xmlns" : `xmlns:${prefix}`, uri);
    for (const attribute of attributes) this.#attribute(qualifiedName(attribute.name), attribute.value);
    out.byte(GREATER_THAN);
  }

  protected onEnd(): void {
    const out = this.#out;
    out.endText();
    out.byte(LESS_THAN);
    out.byte(SLASH);
    out.string(qualifiedName(this.#open.pop() as NodeName), VERBATIM);
    out.byte(GREATER_THAN);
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

  #attribute(name: string, value: string): void {
    const out = this.#out;
    out.byte(SPACE);
    out.string(name, VERBATIM);
    out.byte(EQUALS);
    out.byte(QUOTE);
    out.string(value, VALUE);
    out.byte(QUOTE);
  }
}
