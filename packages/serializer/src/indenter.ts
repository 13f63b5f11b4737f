import {
  asText,
  type Item,
  isWhitespace,
  type Location,
  ProxyReceiver,
  preservesSpace,
  qualifiedName,
  type Receiver,
  ReceiverOption,
  type StartTag,
  XmlError,
} from "@x/receiver-core";
import type { SerializerOptions } from "./options.ts";

/** What a held event counts for, besides its text. */
const EVENT_WEIGHT = 32;
/** Deeper levels are indented no further, or the output would grow with the square of the depth. */
const MAX_LEVELS = 100;

interface Element {
  readonly name: string;
  readonly parent: Element | undefined;
  readonly depth: number;
  /** `open` until it shows text, ends, or outgrows the lookahead. */
  layout: "open" | "indented" | "untouched";
  hasElement: boolean;
  /** The white space since its last child element: none, some, or some with a line break. */
  gap: "none" | "inline" | "broken";
}

interface Held {
  /** The element whose layout the event waits for. */
  readonly owner: Element | undefined;
  readonly weight: number;
  send(): void;
}

/**
 * Indents elements that hold only other nodes. Text can come after any number of children, so events are
 * held back until their element has shown whether it has any.
 */
export class Indenter extends ProxyReceiver {
  readonly #unit: string;
  readonly #lookahead: number;
  #held: Held[] = [];
  #sent = 0;
  #weight = 0;
  #current: Element | undefined;
  #afterAtomic = false;

  constructor(next: Receiver, { indent, indentLookahead = 1024 * 1024 }: SerializerOptions) {
    super(next);
    const width = indent === true ? 2 : Number(indent);
    if (!Number.isInteger(width) || width < 0 || !(indentLookahead > 0)) {
      throw new XmlError("XML_BAD_OPTION", "`indent` and `indentLookahead` must be positive whole numbers");
    }
    this.#unit = " ".repeat(width);
    this.#lookahead = indentLookahead;
  }

  override open(): void {
    this.#held = [];
    this.#sent = this.#weight = 0;
    this.#current = undefined;
    this.#afterAtomic = false;
    super.open();
  }

  override startDocument(properties?: number): void {
    this.#hold(0, () => this.next.startDocument(properties));
  }

  override endDocument(): void {
    this.#hold(0, () => this.next.endDocument());
  }

  override startElement(tag: StartTag): void {
    const parent = this.#current;
    const preserves = preservesSpace(tag, false);
    const element: Element = {
      name: qualifiedName(tag.name),
      parent,
      depth: parent === undefined ? 0 : parent.depth + 1,
      layout: preserves || parent?.layout === "untouched" ? "untouched" : "open",
      hasElement: false,
      gap: "none",
    };
    if (parent !== undefined) {
      // A bare space between two elements, as in <b>a</b> <i>b</i>, is a word space.
      if (parent.layout === "open" && parent.hasElement && parent.gap === "inline")
        parent.layout = "untouched";
      parent.hasElement = true;
      parent.gap = "none";
    }
    const size = tag.attributes.reduce((sum, { value }) => sum + asText(value).length + EVENT_WEIGHT, 0);
    this.#holdNode(size, () => {
      if (parent?.layout === "untouched") element.layout = "untouched";
      this.next.startElement(tag);
    });
    this.#current = element;
  }

  override endElement(): void {
    const element = this.#current;
    if (element?.layout === "open") element.layout = element.hasElement ? "indented" : "untouched";
    this.#hold(0, () => {
      if (element?.layout === "indented") this.#breakLine(element.depth);
      this.next.endElement();
    });
    this.#current = element?.parent;
  }

  override characters(given: string, location?: Location, properties = 0): void {
    const text = asText(given);
    const element = this.#current;
    if (element !== undefined && text !== "") {
      if (properties & ReceiverOption.USE_CDATA || !isWhitespace(text)) this.#meetText(element);
      else element.gap = element.gap === "broken" || text.includes("\n") ? "broken" : "inline";
    }
    this.#hold(text.length, () => {
      if (element?.layout !== "indented") this.next.characters(text, location, properties);
    });
  }

  override comment(text: string, location?: Location, properties?: number): void {
    this.#holdNode(asText(text, "a comment").length, () => this.next.comment(text, location, properties));
  }

  override processingInstruction(
    target: string,
    data: string,
    location?: Location,
    properties?: number,
  ): void {
    this.#holdNode(asText(data).length, () =>
      this.next.processingInstruction(target, data, location, properties),
    );
  }

  override entityReference(name: string, location?: Location): void {
    if (this.#current) this.#meetText(this.#current);
    this.#hold(name.length, () => this.next.entityReference(name, location));
  }

  override append(item: Item, location?: Location, properties?: number): void {
    this.#afterAtomic = this.decompose(item, location, properties, this.#afterAtomic);
  }

  protected override beforeClose(): void {
    this.#release(0);
  }

  #meetText(element: Element): void {
    if (element.layout === "indented") {
      throw new XmlError(
        "XML_INDENT_LIMIT",
        `<${element.name}> holds text after all, but its start has been indented already; ` +
          "raise `indentLookahead`, or do not indent",
      );
    }
    element.layout = "untouched";
  }

  #holdNode(size: number, send: () => void): void {
    const parent = this.#current;
    // A gap that is still open here stands before a comment or instruction, which stays at the end of its line.
    const endsLine = parent?.hasElement && parent.gap === "inline";
    this.#hold(size, () => {
      if (parent?.layout === "indented" && endsLine) this.next.characters(" ");
      else if (parent?.layout === "indented") this.#breakLine(parent.depth + 1);
      send();
    });
  }

  #hold(size: number, send: () => void): void {
    this.#afterAtomic = false;
    this.#held.push({ owner: this.#current, weight: size + EVENT_WEIGHT, send });
    this.#weight += size + EVENT_WEIGHT;
    // Held events go on in batches: trailing the source one event at a time would make every namespace lookup
    // travel between two distant places.
    this.#release(this.#weight > this.#lookahead * 1.5 ? this.#lookahead : Infinity);
  }

  /** Sends what is settled, and settles the outermost elements until no more than `keep` is held. */
  #release(keep: number): void {
    for (; this.#sent < this.#held.length; this.#sent++) {
      const { owner, weight, send } = this.#held[this.#sent];
      if (owner?.layout === "open") {
        if (this.#weight <= keep) break;
        owner.layout = owner.hasElement ? "indented" : "untouched";
      }
      this.#weight -= weight;
      send();
    }
    if (this.#sent * 2 < this.#held.length) return;
    this.#held = this.#held.slice(this.#sent);
    this.#sent = 0;
  }

  #breakLine(depth: number): void {
    this.next.characters(`\n${this.#unit.repeat(Math.min(depth, MAX_LEVELS))}`);
  }
}
