import { asText, type Location, type Receiver } from "@x/receiver-core";
import { TextHolder } from "./text-holder.ts";

/** What a {@link CommentStripper} leaves in. */
export interface CommentStripperOptions {
  readonly keepComments?: boolean | undefined;
  readonly keepProcessingInstructions?: boolean | undefined;
}

/** Longer text goes on in pieces, which are still one node. */
const MAX_JOINED = 1024 * 1024;

/** Removes comments and processing instructions, and joins the text that they split. */
export class CommentStripper extends TextHolder {
  readonly #options: CommentStripperOptions;
  #text = "";
  #location: Location | undefined;
  #properties: number | undefined;

  constructor(next: Receiver, options: CommentStripperOptions = {}) {
    super(next);
    this.#options = options;
  }

  override open(): void {
    this.#text = "";
    super.open();
  }

  override characters(text: string, location?: Location, properties?: number): void {
    text = asText(text);
    if ((properties ?? 0) !== (this.#properties ?? 0) || this.#text.length + text.length > MAX_JOINED)
      this.endText();
    if (location?.source !== undefined) {
      // Each piece has its own spelling, which joining would lose.
      this.endText();
      this.next.characters(text, location, properties);
      return;
    }
    if (this.#text === "") {
      this.#location = location;
      this.#properties = properties;
    }
    this.#text += text;
  }

  override comment(text: string, location?: Location, properties?: number): void {
    if (this.#options.keepComments) super.comment(text, location, properties);
  }

  override processingInstruction(
    target: string,
    data: string,
    location?: Location,
    properties?: number,
  ): void {
    if (this.#options.keepProcessingInstructions)
      super.processingInstruction(target, data, location, properties);
  }

  protected endText(): void {
    const text = this.#text;
    if (text === "") return;
    this.#text = "";
    this.next.characters(text, this.#location, this.#properties);
  }

  protected continueText(): void {
    this.endText();
  }
}
