import {
  type DocType,
  type Item,
  type Location,
  type Receiver,
  SequenceReceiver,
  type StartTag,
} from "@x/receiver-core";
import type { Deferred } from "./evaluate/node.ts";
import { NODE_SIZE, sizeOfTag } from "./stream/holdings.ts";

/** Events that wait for their turn. */
export class Recording extends SequenceReceiver {
  readonly events: Deferred[] = [];
  /** Roughly their length in characters. */
  size = 0;
  readonly #onGrow: (size: number) => void;

  constructor(onGrow: (size: number) => void) {
    super();
    this.#onGrow = onGrow;
  }

  record(event: Deferred, size = 0): void {
    this.events.push(event);
    this.size += NODE_SIZE + size;
    this.#onGrow(NODE_SIZE + size);
  }

  /** Sends the events, and forgets them. */
  play(out: Receiver): void {
    this.#onGrow(-this.size);
    this.size = 0;
    for (const send of this.events.splice(0)) send(out);
  }

  override startDocument(properties?: number): void {
    this.record((out) => out.startDocument(properties));
  }

  override docType(docType: DocType, location?: Location, properties?: number): void {
    this.record((out) => out.docType(docType, location, properties));
  }

  override setUnparsedEntity(name: string, systemId: string, publicId?: string): void {
    this.record((out) => out.setUnparsedEntity(name, systemId, publicId));
  }

  startElement(tag: StartTag): void {
    this.record((out) => out.startElement(tag), sizeOfTag(tag));
  }

  endElement(): void {
    this.record((out) => out.endElement());
  }

  characters(text: string, location?: Location, properties?: number): void {
    this.record((out) => out.characters(text, location, properties), `${text}`.length);
  }

  comment(text: string, location?: Location, properties?: number): void {
    this.record((out) => out.comment(text, location, properties), `${text}`.length);
  }

  processingInstruction(target: string, data: string, location?: Location, properties?: number): void {
    this.record((out) => out.processingInstruction(target, data, location, properties), `${data}`.length);
  }

  override entityReference(name: string, location?: Location): void {
    this.record((out) => out.entityReference(name, location));
  }

  /** A node counts as if it were of a usual size, since measuring it would take as long as sending it. */
  override append(item: Item, location?: Location, properties?: number): void {
    const kept = Array.isArray(item) ? item.slice() : item;
    this.record(
      (out) => out.append(kept, location, properties),
      typeof item === "string" ? item.length : 1024,
    );
  }

  override endDocument(): void {
    this.record((out) => out.endDocument());
  }
}
