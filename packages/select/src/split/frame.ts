import type { Receiver } from "@x/receiver-core";
import type { Deferred } from "../evaluate/node.ts";
import type { Ancestor } from "../framing/surroundings.ts";

/** Where a record stands: in which element, and after what white space. */
export interface Place {
  readonly parent: Ancestor | undefined;
  readonly space: string;
}

/** What a part starts with. */
export interface Opening {
  readonly properties?: number | undefined;
  readonly events: readonly Deferred[];
  /** Where the events lead to, if they are a header. The part then keeps the layout of the input. */
  readonly place?: Place;
}

/** Writes all of a part but its records. */
export class Frame {
  readonly out: Receiver;
  /** The length of the white space that is due before the end tags. */
  closingSpace = 0;
  /** The open elements, each with the white space for before its end tag. */
  readonly #open: { readonly ancestor: Ancestor; readonly space: string }[] = [];
  #keepsLayout = false;
  #isAtEndOfHeader = false;

  constructor(out: Receiver) {
    this.out = out;
  }

  begin({ properties, events, place }: Opening): void {
    this.out.startDocument(properties);
    for (const send of events) send(this.out);
    if (place === undefined) return;
    this.#keepsLayout = this.#isAtEndOfHeader = true;
    for (const [ancestor, inner] of this.#wayTo(place)) this.#push(ancestor, inner);
  }

  /** Closes and opens elements, so that a record can follow. */
  moveTo(place: Place): void {
    if (place.parent !== this.#open.at(-1)?.ancestor) {
      const way = this.#wayTo(place);
      this.#closeTo((place.parent?.depth ?? 0) - way.length);
      for (const [ancestor, inner] of way) {
        if (ancestor.parent) this.#separate(ancestor.space);
        this.out.startElement(ancestor.tag);
        this.#push(ancestor, inner);
      }
    }
    if (place.parent) this.#separate(place.space);
  }

  end(): void {
    this.#closeTo(0);
    this.out.endDocument();
  }

  /** The elements around a place that are not open, outermost first, each with the white space before the next. */
  #wayTo(place: Place): [Ancestor, string][] {
    const way: [Ancestor, string][] = [];
    for (let at = place; at.parent && at.parent !== this.#open[at.parent.depth - 1]?.ancestor; at = at.parent)
      way.push([at.parent, at.space]);
    return way.reverse();
  }

  /** An end tag goes under its start tag, unless the content is not laid out on lines. */
  #push(ancestor: Ancestor, innerSpace: string): void {
    const indentation = ancestor.space.slice(ancestor.space.lastIndexOf("\n") + 1).replaceAll("\r", "");
    const laidOut = innerSpace.includes("\n") ? `\n${indentation}` : "";
    const space = this.#keepsLayout ? laidOut : "\n";
    this.#open.push({ ancestor, space });
    this.closingSpace += space.length;
  }

  #closeTo(depth: number): void {
    for (const { space } of this.#open.splice(depth).reverse()) {
      this.closingSpace -= space.length;
      this.#separate(space);
      this.out.endElement();
    }
  }

  #separate(space: string): void {
    const text = this.#keepsLayout ? space : "\n";
    if (text !== "" && !this.#isAtEndOfHeader) this.out.characters(text);
    this.#isAtEndOfHeader = false;
  }
}
