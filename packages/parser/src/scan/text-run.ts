import type { Location, Receiver } from "@x/receiver-core";
import type { Input } from "../input/input.ts";
import { placed } from "./placed.ts";
import { TextBuilder } from "./text-builder.ts";

export const PIECE: number = 1024 * 1024;

/** Gathers text that references or chunks have split, so that events do not depend on where they did. */
export class TextRun {
  /** Where the run starts; `undefined` while there is none. */
  location: Location | undefined = undefined;
  properties = 0;
  readonly #receiver: Receiver;
  protected readonly text: TextBuilder = new TextBuilder();

  constructor(receiver: Receiver) {
    this.#receiver = receiver;
  }

  /** Whether a text of so many bytes, if nothing is to follow it, can go straight to the receiver. */
  isIdleFor(size: number): boolean {
    return this.location === undefined && size <= PIECE;
  }

  add(text: string, input: Input, offset: number): void {
    if (text === "") return;
    this.location ??= input.locate(offset);
    this.text.add(text);
    while (this.text.length > PIECE) {
      const whole = this.text.take();
      const isInPair = (whole.charCodeAt(PIECE) & 0xfc00) === 0xdc00;
      const cut = isInPair ? PIECE - 1 : PIECE;
      this.text.add(whole.slice(cut));
      this.#send(whole.slice(0, cut), this.location);
    }
  }

  flush(): void {
    const { location } = this;
    if (location === undefined) return;
    const text = this.text.take();
    this.location = undefined;
    if (text !== "") this.#send(text, location);
  }

  /** Ends the run of a CDATA section. */
  endSection(): void {
    this.flush();
    this.properties = 0;
  }

  #send(text: string, location: Location): void {
    try {
      this.#receiver.characters(text, location, this.properties);
    } catch (error) {
      throw placed(error, location);
    }
  }
}
