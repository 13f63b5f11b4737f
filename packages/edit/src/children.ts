import {
  asText,
  isWhitespace,
  type Location,
  ProxyReceiver,
  type Receiver,
  ReceiverOption,
  type StartTag,
} from "@x/receiver-core";

/** How an element stands in its lines. */
export interface Place {
  /** The blanks before it, if it starts a line; and how many of them its parent lacks, if any. */
  readonly ownIndentation: string | undefined;
  readonly unit: string | undefined;
  /** Whether white space may be added at all. */
  readonly mayAddSpace: boolean;
}

/** More white space than this is no indentation, and is not held. */
const MAX_SPACE = 1024 * 1024;

interface Space {
  readonly text: string;
  readonly location: Location | undefined;
  readonly properties: number | undefined;
}

function lastLineOf(space: Space | undefined): string | undefined {
  const lineEnd = space?.text.lastIndexOf("\n") ?? -1;
  return lineEnd < 0 ? undefined : space?.text.slice(lineEnd + 1);
}

/** Passes an element's content on with one more child, first or last, on a line of its own if the others are. */
export class ChildAdder extends ProxyReceiver {
  readonly #place: Place;
  readonly #isFirst: boolean;
  #send: ((out: Receiver) => void) | undefined;
  #depth = 0;
  #isEmpty = true;
  #isMixed = false;
  /** White space among the children waits for what follows it, since the new child may have to go before it. */
  #space: Space | undefined;
  #childIndentation: string | undefined;

  constructor(next: Receiver, send: (out: Receiver) => void, isFirst: boolean, place: Place) {
    super(next);
    this.#send = send;
    this.#isFirst = isFirst;
    this.#place = place;
  }

  override startElement(tag: StartTag): void {
    this.#meetChild();
    this.#depth++;
    this.next.startElement(tag);
  }

  override endElement(): void {
    this.#depth--;
    this.next.endElement();
  }

  override characters(given: string, location?: Location, properties?: number): void {
    const text = asText(given);
    if (this.#depth === 0 && text !== "") {
      const isSpace = isWhitespace(text) && !((properties ?? 0) & ReceiverOption.USE_CDATA);
      this.#isMixed ||= !isSpace;
      if (!isSpace || (this.#space?.text.length ?? 0) > MAX_SPACE) this.#meetChild();
      if (isSpace) {
        this.#space = this.#space
          ? { ...this.#space, text: this.#space.text + text }
          : { text, location, properties };
        return;
      }
    }
    this.next.characters(text, location, properties);
  }

  override entityReference(name: string, location?: Location): void {
    this.#meetChild();
    this.next.entityReference(name, location);
  }

  override comment(text: string, location?: Location, properties?: number): void {
    this.#meetChild();
    this.next.comment(text, location, properties);
  }

  override processingInstruction(
    target: string,
    data: string,
    location?: Location,
    properties?: number,
  ): void {
    this.#meetChild();
    this.next.processingInstruction(target, data, location, properties);
  }

  /** The element is about to end. */
  finish(): void {
    const { ownIndentation, unit, mayAddSpace } = this.#place;
    const closing = lastLineOf(this.#space);
    const opensUp =
      this.#isEmpty && !this.#space && mayAddSpace && ownIndentation !== undefined && unit !== undefined;
    if (opensUp) this.#space = { text: `\n${ownIndentation}`, location: undefined, properties: undefined };
    const below = opensUp ? ownIndentation : this.#isEmpty ? closing : undefined;
    const indentation = this.#childIndentation ?? (below === undefined ? undefined : below + (unit ?? "  "));
    const isInline = this.#isMixed || indentation === undefined || !mayAddSpace;
    if (isInline && !this.#isFirst) this.#release();
    this.#add(indentation);
    this.#release();
  }

  #meetChild(): void {
    if (this.#depth > 0) return;
    this.#childIndentation = lastLineOf(this.#space) ?? this.#childIndentation;
    this.#isEmpty = false;
    if (this.#isFirst) this.#add(this.#childIndentation);
    this.#release();
  }

  #add(indentation: string | undefined): void {
    const [send, space] = [this.#send, this.#space];
    if (send === undefined) return;
    this.#send = undefined;
    if (indentation !== undefined && this.#place.mayAddSpace && !this.#isMixed) {
      // Blanks at the end of the line before stay there.
      const lineEnd = space?.text.indexOf("\n") ?? -1;
      if (space && lineEnd > 0) this.#space = { ...space, text: space.text.slice(lineEnd) };
      this.next.characters(`${space?.text.slice(0, Math.max(0, lineEnd)) ?? ""}\n${indentation}`);
    }
    send(this.next);
  }

  #release(): void {
    const space = this.#space;
    this.#space = undefined;
    if (space) this.next.characters(space.text, space.location, space.properties);
  }
}
