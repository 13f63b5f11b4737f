import { copyLocation, type Location } from "@x/receiver-core";
import type { XmlDecoder } from "../decoding/decoder.ts";
import { canonicalEncoding } from "../decoding/labels.ts";
import { checkDeclaredEncoding } from "../decoding/sniff.ts";
import type { Input } from "../input/input.ts";
import type { Repairs } from "./repairs.ts";

/** Passes over an encoding label that the bytes plainly contradict. */
export class LabelMender {
  readonly #decoder: XmlDecoder;
  readonly #input: Input;
  readonly #repairs: Repairs;
  /** Where a label says ASCII, as long as that may be true. */
  #ascii: Location | undefined;

  constructor(decoder: XmlDecoder, input: Input, repairs: Repairs) {
    this.#decoder = decoder;
    this.#input = input;
    this.#repairs = repairs;
  }

  /** Gives the right label if this one is wrong. Where the bytes leave a doubt, it refuses. */
  check(label: string): string | undefined {
    const input = this.#input;
    const [declared, actual] = [canonicalEncoding(label), this.#decoder.encoding as string];
    try {
      checkDeclaredEncoding(label, actual);
      return undefined;
    } catch (error) {
      const isPlain =
        this.#decoder.hasByteOrderMark || [declared, actual].some((it) => it?.startsWith("utf-16"));
      if (!isPlain && !(declared === "us-ascii" && actual === "utf-8")) throw error;
      const location = copyLocation(input.locate(input.pos));
      if (isPlain) this.#note(label, location);
      else this.#ascii = location;
      return actual.toUpperCase();
    }
  }

  /** To be called after each scan. */
  review(): void {
    if (this.#ascii === undefined || !this.#input.hasShownUtf8) return;
    this.#note("US-ASCII", this.#ascii);
    this.#ascii = undefined;
  }

  #note(label: string, location: Location): void {
    const actual = this.#decoder.encoding?.toUpperCase();
    const describe = (): string =>
      `the declaration says "${label}", but the input is ${actual} and is read as that`;
    this.#repairs.note("ENCODING", this.#input, this.#input.pos, describe, () => location);
  }
}
