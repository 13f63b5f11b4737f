import { type Location, qualifiedName, type Receiver, XmlError } from "@x/receiver-core";
import type { Deferred } from "../evaluate/node.ts";
import type { Ancestor, Surroundings } from "../framing/surroundings.ts";
import { Recording } from "../recording.ts";
import { shorten } from "../syntax/scanner.ts";
import { sameLineage, sameName } from "./likeness.ts";

/** A header is held only in case there is no record at all. That is a small file, and holding much is slow. */
const MAX_HEADER = 256 * 1024;

/** What has come of the first document since its last record. It waits, since other records may belong before it. */
export class Remainder extends Recording {
  readonly #next: Receiver;
  readonly #outside: Surroundings;
  readonly #limit: number;
  #last: { readonly parent: Ancestor | undefined } | undefined;
  /** Whether what follows the last record was too much to hold. That matters only if it stays the last. */
  #hasOverflowed = false;
  /** While there is no record: where each element that is held could take some. */
  #ends: { readonly element: Ancestor; readonly index: number }[] = [];
  /** Where the text that the events end with starts. */
  #textStart = 0;

  constructor(next: Receiver, outside: Surroundings, limit: number) {
    super(() => {});
    this.#next = next;
    this.#outside = outside;
    this.#limit = limit;
  }

  override record(event: Deferred, size?: number): void {
    super.record(event, size);
    this.#textStart = this.events.length;
    const limit = this.#last ? this.#limit : Math.min(this.#limit, MAX_HEADER);
    if (!this.#hasOverflowed && this.size <= limit) return;
    this.#hasOverflowed = this.#last !== undefined;
    this.flush();
  }

  override characters(text: string, location?: Location, properties?: number): void {
    const textStart = this.#textStart;
    super.characters(text, location, properties);
    this.#textStart = Math.min(textStart, this.events.length);
  }

  override endElement(): void {
    const { parent, space } = this.#outside;
    const index = space === "" ? this.events.length : this.#textStart;
    if (!this.#last) this.#ends.push({ element: parent as Ancestor, index });
    super.endElement();
  }

  flush(): void {
    this.#ends = [];
    this.#textStart = 0;
    this.play(this.#next);
  }

  /** A record of the first document is about to go out. */
  passRecord(): void {
    this.flush();
    this.#last = { parent: this.#outside.parent };
    this.#hasOverflowed = false;
  }

  /**
   * Sends what belongs before the records of the other documents, and gives the element that they go into.
   * @param parent That of the first of them.
   */
  makeRoom(parent: Ancestor | undefined): Ancestor {
    if (this.#hasOverflowed) {
      throw new XmlError(
        "XML_BUFFER_LIMIT",
        `over ${this.#limit} characters follow the last record of the first document, and this record belongs ` +
          "before them; raise `maxRecordSize`",
      );
    }
    if (this.#last?.parent) return this.#last.parent;
    if (this.#last || !parent)
      throw noPlace(
        "a root element is a record, and a document has only one; merge whole documents under a new root",
      );
    const end = this.#ends.findLast(({ element }) => sameLineage(element, parent, sameName));
    if (end === undefined) {
      const name = shorten(qualifiedName(parent.tag.name));
      throw noPlace(
        `the first document has no record, nor a <${name}> at hand to take this one; start with one that has`,
      );
    }
    for (const send of this.events.splice(0, end.index)) send(this.#next);
    return end.element;
  }
}

function noPlace(message: string): XmlError {
  return new XmlError("XML_NO_PLACE", message);
}
