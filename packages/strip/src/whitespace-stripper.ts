import {
  asText,
  isWhitespace,
  type Location,
  preservesSpace,
  type Receiver,
  type StartTag,
  XmlError,
} from "@x/receiver-core";
import { TextHolder } from "./text-holder.ts";

/** The limit of a {@link WhitespaceStripper}. */
export interface WhitespaceStripperOptions {
  /** How many characters of white space may lead a text node that is kept. 16 Mi by default. */
  readonly maxLeadingWhitespace?: number | undefined;
}

export const DEFAULT_MAX_LEADING: number = 16 * 1024 * 1024;
/** What each further piece counts for, besides its text. */
const PIECE_SIZE = 32;

/** Drops text nodes that are only white space, except under `xml:space="preserve"`. */
export class WhitespaceStripper extends TextHolder {
  readonly #maxLeading: number;
  /** For each open element, whether its parent preserves space. */
  readonly #outer: boolean[] = [];
  #openDocuments = 0;
  #preserves = false;
  #isKept = false;
  #held: { text: string; location: Location | undefined; properties: number | undefined }[] = [];
  #heldSize = 0;

  constructor(next: Receiver, options: WhitespaceStripperOptions = {}) {
    super(next);
    this.#maxLeading = options.maxLeadingWhitespace ?? DEFAULT_MAX_LEADING;
  }

  override open(): void {
    this.#outer.length = 0;
    this.#openDocuments = 0;
    this.#preserves = false;
    this.endText();
    super.open();
  }

  /** A document inside a document or an element stands for its children, so text runs on through its ends. */
  override startDocument(properties?: number): void {
    if (this.#openDocuments++ + this.#outer.length === 0) this.endText();
    this.next.startDocument(properties);
  }

  override endDocument(): void {
    if (--this.#openDocuments + this.#outer.length === 0) this.endText();
    this.next.endDocument();
  }

  override startElement(tag: StartTag): void {
    this.#outer.push(this.#preserves);
    this.#preserves = preservesSpace(tag, this.#preserves);
    super.startElement(tag);
  }

  override endElement(): void {
    this.#preserves = this.#outer.pop() ?? false;
    super.endElement();
  }

  override characters(text: string, location?: Location, properties?: number): void {
    text = asText(text);
    if (this.#preserves || this.#isKept || !isWhitespace(text)) {
      this.continueText();
      this.next.characters(text, location, properties);
      return;
    }
    const last = this.#held.at(-1);
    const joins = last !== undefined && last.properties === properties;
    this.#heldSize += text.length + (joins || last === undefined ? 0 : PIECE_SIZE);
    // Past the limit it is let go: that is an error only if the node turns out to be wanted.
    if (this.#heldSize > this.#maxLeading) return;
    if (joins) last.text += text;
    else this.#held.push({ text, location, properties });
  }

  protected endText(): void {
    if (this.#held.length > 0) this.#held = [];
    this.#heldSize = 0;
    this.#isKept = false;
  }

  protected continueText(): void {
    if (this.#heldSize > this.#maxLeading) {
      const message = `text starts with over ${this.#maxLeading} blank characters; raise \`maxLeadingWhitespace\``;
      throw new XmlError("XML_BUFFER_LIMIT", message);
    }
    for (const { text, location, properties } of this.#held) this.next.characters(text, location, properties);
    this.endText();
    this.#isKept = true;
  }
}
