import { copyString } from "@x/receiver-core";
import { STRING } from "../datatypes/primitives.ts";
import type { SimpleType } from "../datatypes/simple-type.ts";

const SLOTS = 256;
const MAX_LENGTH = 32;

/** Short strings that were lately found valid. Codes and kinds come again and again, and comparing beats checking. */
export class KnownValues {
  readonly #types: (SimpleType | undefined)[] = new Array(SLOTS).fill(undefined);
  readonly #texts: string[] = new Array(SLOTS).fill("");

  /** -1 for what is not worth keeping, or is valid only where certain prefixes are bound. */
  static slotOf(type: SimpleType, text: string): number {
    const { length } = text;
    if (length === 0 || length > MAX_LENGTH || type.primitive !== STRING || type.variety !== "atomic")
      return -1;
    const { charCodeAt } = String.prototype;
    return (
      (charCodeAt.call(text, 0) * 31 + charCodeAt.call(text, length - 1) * 7 + length * 17) & (SLOTS - 1)
    );
  }

  has(slot: number, type: SimpleType, text: string): boolean {
    return this.#types[slot] === type && this.#texts[slot] === text;
  }

  add(slot: number, type: SimpleType, text: string): void {
    this.#types[slot] = type;
    this.#texts[slot] = copyString(text);
  }
}
