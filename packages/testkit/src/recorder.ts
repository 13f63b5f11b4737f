import { type DocType, type Item, type Location, SequenceReceiver, type StartTag } from "@x/receiver-core";
import { describeEvents, type RecordedEvent } from "./events.ts";

/** A destination that keeps every call. */
export class Recorder extends SequenceReceiver {
  /** The calls, `open`, `close` and `abort` among them. */
  readonly events: RecordedEvent[] = [];

  /** The calls as {@link describeEvents} gives them. */
  describe(): string[] {
    return describeEvents(this.events);
  }

  /** Every call comes through here, so a subclass can watch them all in one place. */
  protected record(event: RecordedEvent): void {
    this.events.push(event);
  }

  override open(): void {
    this.record(["open"]);
  }

  override startDocument(properties?: number): void {
    this.record(["startDocument", properties]);
  }

  override docType(docType: DocType, location?: Location, properties?: number): void {
    this.record(["docType", docType, location, properties]);
  }

  override setUnparsedEntity(name: string, systemId: string, publicId?: string): void {
    this.record(["setUnparsedEntity", name, systemId, publicId]);
  }

  startElement(tag: StartTag): void {
    this.record(["startElement", tag]);
  }

  endElement(): void {
    this.record(["endElement"]);
  }

  characters(text: string, location?: Location, properties?: number): void {
    this.record(["characters", text, location, properties]);
  }

  comment(text: string, location?: Location, properties?: number): void {
    this.record(["comment", text, location, properties]);
  }

  processingInstruction(target: string, data: string, location?: Location, properties?: number): void {
    this.record(["processingInstruction", target, data, location, properties]);
  }

  override entityReference(name: string, location?: Location): void {
    this.record(["entityReference", name, location]);
  }

  override append(item: Item, location?: Location, properties?: number): void {
    this.record(["append", item, location, properties]);
  }

  override endDocument(): void {
    this.record(["endDocument"]);
  }

  override close(): void {
    this.record(["close"]);
  }

  override abort(reason: unknown): void {
    this.record(["abort", reason]);
  }
}
