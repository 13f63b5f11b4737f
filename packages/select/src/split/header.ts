import { XmlError } from "@x/receiver-core";
import type { Surroundings } from "../framing/surroundings.ts";
import { Recording } from "../recording.ts";
import type { Opening, Place } from "./frame.ts";

/** Gathers what stands outside the records, from now until the first one. */
export class Header {
  readonly #outside: Surroundings;
  readonly #recording: Recording;
  /** What had been left out before it. */
  readonly #earlier: Pick<Surroundings, "elements" | "leaves">;
  #opening: Opening | undefined;

  constructor(outside: Surroundings, limit: number) {
    this.#outside = outside;
    this.#earlier = { elements: outside.elements, leaves: outside.leaves };
    this.#recording = new Recording(() => {
      if (this.#recording.size <= limit) return;
      throw new XmlError(
        "XML_BUFFER_LIMIT",
        `no record has come yet, and the header is over ${limit} characters; check the path, or raise \`maxRecordSize\``,
      );
    });
    outside.copy = this.#recording;
  }

  /** The first call, which is for the first record, ends the header. */
  opening(place: Place): Opening {
    if (this.#opening) return this.#opening;
    Object.assign(this.#outside, this.#earlier, { copy: undefined });
    this.#opening = { properties: this.#outside.documentProperties, events: this.#recording.events, place };
    return this.#opening;
  }
}
