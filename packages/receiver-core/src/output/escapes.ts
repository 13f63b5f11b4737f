import { Literal } from "./literal.ts";

/** What to write in place of some ASCII characters: `new Escapes({ "<": "&lt;" })`. */
export class Escapes {
  /** 1 for each ASCII character that is replaced, or that XML forbids. */
  readonly isSpecial: Uint8Array = new Uint8Array(0x80).fill(1, 0, 0x20);
  /** By character code. */
  readonly replacements: readonly (Literal | undefined)[];

  constructor(replacements: Readonly<Record<string, string>>) {
    const encoded: (Literal | undefined)[] = new Array(0x80).fill(undefined);
    for (const legal of "\t\n\r") this.isSpecial[legal.charCodeAt(0)] = 0;
    for (const [character, replacement] of Object.entries(replacements)) {
      this.isSpecial[character.charCodeAt(0)] = 1;
      encoded[character.charCodeAt(0)] = new Literal(replacement);
    }
    this.replacements = encoded;
  }
}
