import type { Decliner, Declining, Needs } from "./declining.ts";
import type { Item } from "./items.ts";
import type { Location } from "./location.ts";
import { SequenceReceiver } from "./sequence-receiver.ts";
import type { StartTag } from "./tag.ts";

const NOTHING: Needs = {};

/** Discards everything. Extend it for a destination that wants only some events. */
export class Sink extends SequenceReceiver implements Declining {
  startElement(_tag: StartTag): void {}
  endElement(): void {}
  characters(_text: string, _location?: Location, _properties?: number): void {}
  comment(_text: string, _location?: Location, _properties?: number): void {}
  processingInstruction(_target: string, _data: string, _location?: Location, _properties?: number): void {}
  override entityReference(_name: string, _location?: Location): void {}
  override append(_item: Item, _location?: Location, _properties?: number): void {}

  /** It needs nothing, unless an event is overridden. */
  getDecliner(): Decliner | undefined {
    return () => NOTHING;
  }

  override handlesAppend(): boolean {
    return true;
  }
}
