import { type Receiver, XmlError } from "@x/receiver-core";
import type { Deferred } from "../evaluate/node.ts";
import { Recording } from "../recording.ts";
import { Frame, type Opening, type Place } from "./frame.ts";
import { Meter } from "./meter.ts";

/** What a gauge needs of the splitter. */
export interface Parts {
  /** Gives the destination of the record at hand, in the open part or else in a new one. */
  admit(): Receiver;
  end(): void;
}

/** Takes the events of records, and holds each back until it is known whether it fits into the open part. */
export class Gauge extends Recording {
  readonly #maxSize: number;
  readonly #maxHeld: number;
  readonly #parts: Parts;
  #meter = new Meter();
  /** The open part, as it would be with the record at hand. */
  #frame = new Frame(this.#meter);
  /** Where the record goes, once that is settled. */
  #out: Receiver | undefined;

  constructor(maxSize: number, maxHeld: number, parts: Parts) {
    super(() => {});
    this.#maxSize = maxSize;
    this.#maxHeld = maxHeld;
    this.#parts = parts;
  }

  get #partSize(): number {
    return this.#meter.size + this.#frame.closingSpace;
  }

  /** Starts on a new part, whose first record is to stand at `place`. */
  beginPart(opening: Opening, place: Place): void {
    this.#meter = new Meter();
    this.#frame = new Frame(this.#meter);
    this.#frame.begin(opening);
    this.#frame.moveTo(place);
    if (this.#partSize < this.#maxSize) return;
    throw new XmlError(
      "XML_BAD_OPTION",
      `a part takes ${this.#partSize} bytes for what stands around its records, which leaves no room; raise \`maxSize\``,
    );
  }

  /** @param place Where it stands, if it is not the first of its part. */
  beginRecord(place: Place | undefined): void {
    if (place) this.#frame.moveTo(place);
    this.#out = place ? undefined : this.#parts.admit();
  }

  endRecord(): void {
    this.play(this.#out ?? this.#parts.admit());
  }

  override record(event: Deferred, size?: number): void {
    event(this.#meter);
    if (this.#out) {
      event(this.#out);
      return;
    }
    super.record(event, size);
    if (this.#partSize <= this.#maxSize && this.size <= this.#maxHeld) return;
    this.#parts.end();
    this.#out = this.#parts.admit();
    for (const send of this.events) send(this.#meter);
    this.play(this.#out);
  }
}
