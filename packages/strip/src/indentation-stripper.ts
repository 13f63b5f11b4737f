import {
  asText,
  type DocType,
  flatten,
  type Item,
  itemKind,
  type Location,
  ProxyReceiver,
  type Receiver,
  type StartTag,
  stringValue,
  XmlError,
} from "@x/receiver-core";
import type { Call } from "./backlog.ts";
import { Layout } from "./layout.ts";

/** The limit of an {@link IndentationStripper}. */
export interface IndentationStripperOptions {
  /** How much of an element, in characters, is held back to see whether it holds text. 1 Mi by default. */
  readonly indentLookahead?: number | undefined;
}

export const DEFAULT_LOOKAHEAD: number = 1024 * 1024;

/** Drops the white space that only lays elements out on lines, and keeps all that stands in or between text. */
export class IndentationStripper extends ProxyReceiver {
  readonly #lookahead: number;
  #layout: Layout;
  #afterAtomic = false;

  constructor(next: Receiver, options: IndentationStripperOptions = {}) {
    super(next);
    this.#lookahead = options.indentLookahead ?? DEFAULT_LOOKAHEAD;
    if (!(this.#lookahead > 0))
      throw new XmlError("XML_BAD_OPTION", "`indentLookahead` must be a positive number");
    this.#layout = new Layout(next, this.#lookahead);
  }

  override open(): void {
    this.#layout = new Layout(this.next, this.#lookahead);
    this.#afterAtomic = false;
    super.open();
  }

  override startDocument(properties?: number): void {
    this.#pass(["startDocument", properties], 0);
  }

  override docType(docType: DocType, location?: Location, properties?: number): void {
    this.#pass(["docType", docType, location, properties], docType.internalSubset?.length ?? 0);
  }

  override setUnparsedEntity(name: string, systemId: string, publicId?: string): void {
    this.#pass(["setUnparsedEntity", name, systemId, publicId], systemId.length);
  }

  override startElement(tag: StartTag): void {
    this.#afterAtomic = false;
    this.#layout.startElement(tag);
  }

  override endElement(): void {
    this.#afterAtomic = false;
    this.#layout.endElement();
  }

  override characters(text: string, location?: Location, properties?: number): void {
    this.#afterAtomic = false;
    this.#layout.characters(asText(text), location, properties);
  }

  override comment(text: string, location?: Location, properties?: number): void {
    this.#pass(["comment", text, location, properties], asText(text, "a comment").length);
  }

  override processingInstruction(
    target: string,
    data: string,
    location?: Location,
    properties?: number,
  ): void {
    const size = target.length + asText(data, "an instruction's data").length;
    this.#pass(["processingInstruction", target, data, location, properties], size);
  }

  override entityReference(name: string, location?: Location): void {
    this.#layout.keepText(location);
    this.#pass(["entityReference", name, location], name.length);
  }

  /** Nodes are taken apart, and so are atomic values inside an element, where they are text. */
  override append(item: Item, location?: Location, properties?: number): void {
    for (const member of flatten(item)) {
      const kind = itemKind(member);
      if (kind === "function" || kind === "map") {
        this.#pass(["append", member, location, properties], 0);
      } else if (
        kind === "attribute" ||
        kind === "namespace" ||
        (kind === "atomic" && !this.#layout.isInElement)
      ) {
        this.#pass(["append", member, location, properties], asText(stringValue(member)).length);
      } else {
        this.#afterAtomic = this.decompose(member, location, properties, this.#afterAtomic);
      }
    }
  }

  override endDocument(): void {
    this.#pass(["endDocument"], 0);
  }

  override handlesAppend(): boolean {
    return false;
  }

  protected override beforeClose(): void {
    this.#layout.finish();
  }

  /** Even an event without text counts, or any number of them could be held. */
  #pass(call: Call, textLength: number): void {
    this.#afterAtomic = false;
    this.#layout.pass(call, textLength + 2);
  }
}
