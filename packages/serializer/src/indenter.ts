import {
  asText,
  type DocType,
  type Item,
  isWhitespace,
  type Location,
  ProxyReceiver,
  type Receiver,
  ReceiverOption,
  type StartTag,
  XmlError,
} from "@x/receiver-core";
import { Layout } from "./layout.ts";
import type { SerializerOptions } from "./options.ts";
import { Gap, Spacing } from "./spacing.ts";

/** What a held event counts for, besides its text. */
const EVENT_WEIGHT = 32;

interface Held {
  /** The element whose layout the event waits for. */
  readonly owner: Layout | undefined;
  readonly weight: number;
  send(): void;
}

/**
 * Indents or minifies elements that hold only other nodes. Text can come after any number of children, so events are
 * held back until their element has shown whether it has any.
 */
export class Indenter extends ProxyReceiver {
  readonly #spacing: Spacing;
  readonly #lookahead: number;
  #held: Held[] = [];
  #sent = 0;
  #weight = 0;
  #current: Layout | undefined;
  #afterAtomic = false;
  /** The white space since the last markup. */
  #gap = new Gap();
  /** A comment or instruction with no space before it waits to see whether its line ends after it. */
  #remark: { endsLine: boolean } | undefined;

  constructor(next: Receiver, options: SerializerOptions) {
    super(next);
    const { indentLookahead = 1024 * 1024 } = options;
    if (!(indentLookahead > 0))
      throw new XmlError("XML_BAD_OPTION", "`indentLookahead` must be a positive whole number");
    this.#spacing = new Spacing(options);
    this.#lookahead = indentLookahead;
  }

  override open(): void {
    this.#held = [];
    this.#sent = this.#weight = 0;
    this.#current = this.#remark = undefined;
    this.#gap = new Gap();
    this.#afterAtomic = false;
    super.open();
  }

  override startDocument(properties?: number): void {
    this.#hold(0, () => this.next.startDocument(properties));
  }

  override endDocument(): void {
    this.#hold(0, () => this.next.endDocument());
  }

  override docType(docType: DocType, location?: Location, properties?: number): void {
    this.#holdNode(0, location, () => this.next.docType(docType, location, properties));
  }

  override startElement(tag: StartTag): void {
    const parent = this.#current;
    const element = new Layout(tag, parent, this.#spacing);
    parent?.meetElement();
    const size = tag.attributes.reduce((sum, { value }) => sum + asText(value).length + EVENT_WEIGHT, 0);
    this.#holdNode(size, tag.location, () => {
      if (parent?.state === "untouched") element.state = "untouched";
      this.next.startElement(tag);
    });
    this.#current = element;
  }

  override endElement(): void {
    const element = this.#current;
    element?.meetEnd();
    const gap = this.#takeGap();
    this.#hold(0, () => {
      if (element?.state === "indented") this.#replace(gap, element.depth, false);
      this.next.endElement();
    });
    this.#current = element?.parent;
  }

  override characters(given: string, location?: Location, properties = 0): void {
    const text = asText(given);
    const element = this.#current;
    if (element !== undefined && text !== "") {
      if (
        properties & ReceiverOption.USE_CDATA ||
        !isWhitespace(text) ||
        this.#spacing.hidesText(location?.source)
      ) {
        element.meetText();
      } else {
        element.meetSpace(text);
        this.#gap.add(text, location);
        if (this.#remark) this.#remark.endsLine = this.#gap.lineEnds > 0;
      }
    }
    this.#hold(text.length, () => {
      if (element?.state !== "indented") this.next.characters(text, location, properties);
    });
  }

  override comment(text: string, location?: Location, properties?: number): void {
    this.#holdRemark(asText(text, "a comment").length, location, () =>
      this.next.comment(text, location, properties),
    );
  }

  override processingInstruction(
    target: string,
    data: string,
    location?: Location,
    properties?: number,
  ): void {
    this.#holdRemark(asText(data).length, location, () =>
      this.next.processingInstruction(target, data, location, properties),
    );
  }

  override entityReference(name: string, location?: Location): void {
    this.#current?.meetText();
    this.#hold(name.length, () => this.next.entityReference(name, location));
  }

  override append(item: Item, location?: Location, properties?: number): void {
    this.#afterAtomic = this.decompose(item, location, properties, this.#afterAtomic);
  }

  protected override beforeClose(): void {
    this.#remark = undefined;
    this.#release(0);
  }

  #takeGap(): Gap {
    const gap = this.#gap;
    this.#gap = new Gap();
    return gap;
  }

  /** A comment or instruction stays at the end of its line. */
  #holdRemark(size: number, location: Location | undefined, send: () => void): void {
    const [parent, { lineEnds, start }] = [this.#current, this.#gap];
    const { isFaithful } = this.#spacing;
    const remark = {
      endsLine: isFaithful ? lineEnds === 0 && start !== "" : parent?.isAfterElementAndSpace === true,
    };
    parent?.meetRemark(lineEnds > 0);
    this.#holdNode(size, location, send, remark, isFaithful && parent !== undefined && start === "");
  }

  #holdNode(
    size: number,
    location: Location | undefined,
    send: () => void,
    remark?: { endsLine: boolean },
    waits = false,
  ): void {
    const [parent, gap, source] = [this.#current, this.#takeGap(), location?.source];
    if (this.#spacing.hidesText(source)) parent?.meetText();
    const layOut = (): void => {
      const outside =
        parent === undefined && source && this.#spacing.isFaithful
          ? this.#spacing.outsideRoot(source)
          : undefined;
      if (outside !== undefined) this.next.characters(outside);
      if (parent?.state === "indented") this.#replace(gap, parent.depth + 1, remark?.endsLine ?? false);
      send();
    };
    this.#hold(size, layOut, waits ? remark : undefined);
  }

  #hold(size: number, send: () => void, waiting?: { endsLine: boolean }): void {
    this.#afterAtomic = false;
    this.#remark = waiting;
    this.#held.push({ owner: this.#current, weight: size + EVENT_WEIGHT, send });
    this.#weight += size + EVENT_WEIGHT;
    // Held events go on in batches: trailing the source one event at a time would make every namespace lookup
    // travel between two distant places.
    this.#release(this.#weight > this.#lookahead * 1.5 ? this.#lookahead : Infinity);
  }

  /** Sends what is settled, and settles the outermost elements until no more than `keep` is held. */
  #release(keep: number): void {
    for (const end = this.#held.length - (this.#remark ? 1 : 0); this.#sent < end; this.#sent++) {
      const { owner, weight, send } = this.#held[this.#sent];
      if (owner?.state === "open") {
        if (this.#weight <= keep) break;
        owner.guess();
      }
      this.#weight -= weight;
      send();
    }
    if (this.#sent * 2 < this.#held.length) return;
    this.#held = this.#held.slice(this.#sent);
    this.#sent = 0;
  }

  #replace(gap: Gap, depth: number, endsLine: boolean): void {
    this.next.characters(this.#spacing.replace(gap, depth, endsLine), gap.location);
  }
}
