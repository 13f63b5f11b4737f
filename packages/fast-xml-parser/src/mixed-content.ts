import { isWhitespace, preservesSpace, ReceiverOption, type StartTag } from "@x/receiver-core";

interface OpenElement {
  readonly tag: StartTag;
  readonly preservesSpace: boolean;
  /** Where its own and its descendants' entries start in the list of undecided line breaks. */
  readonly firstBreak: number;
  hasChildren: boolean;
  /** Whether it holds CDATA, or text other than white space. */
  hasText: boolean;
  /** How often its content has gone from text to a child element, or back. */
  turns: number;
  last: "text" | "element" | undefined;
}

/** Follows one record, to tell indentation from content, and to find the text that an unordered shape scrambles. */
export class MixedContent {
  /** The offsets given to {@link text} for blank line breaks that are content, in no order. */
  readonly contentBreaks: number[] = [];
  /** The elements that have text on both sides of a child, or children on both sides of text. */
  readonly interleaved: StartTag[] = [];
  readonly #open: OpenElement[] = [];
  /** Line breaks that are indentation unless text turns up in an element around them. */
  readonly #undecided: number[] = [];
  readonly #isPreservedOutside: boolean;

  constructor(isPreservedOutside: boolean) {
    this.#isPreservedOutside = isPreservedOutside;
  }

  startElement(tag: StartTag): void {
    const parent = this.#open.at(-1);
    if (parent) {
      parent.hasChildren = true;
      turnTo("element", parent);
    }
    this.#open.push({
      tag,
      preservesSpace: preservesSpace(tag, parent?.preservesSpace ?? this.#isPreservedOutside),
      firstBreak: this.#undecided.length,
      hasChildren: false,
      hasText: false,
      turns: 0,
      last: undefined,
    });
  }

  /** @param offset Where the text ends in the record's XML. */
  text(text: string, properties: number, offset: number): void {
    const element = this.#open[this.#open.length - 1];
    turnTo("text", element);
    if (properties & ReceiverOption.USE_CDATA || !isWhitespace(text)) element.hasText = true;
    else if (text.includes("\n"))
      (element.preservesSpace ? this.contentBreaks : this.#undecided).push(offset);
  }

  endElement(): void {
    const { tag, firstBreak, hasChildren, hasText, turns } = this.#open.pop() as OpenElement;
    if (hasText && turns > 1) this.interleaved.push(tag);
    if (hasChildren && !hasText) return;
    while (this.#undecided.length > firstBreak) this.contentBreaks.push(this.#undecided.pop() as number);
  }
}

function turnTo(kind: "text" | "element", element: OpenElement): void {
  if (element.last !== undefined && element.last !== kind) element.turns++;
  element.last = kind;
}
