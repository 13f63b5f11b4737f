import type { SourceEncoder } from "@x/receiver-core";
import { ASCII_MODE, KANJI_MODE, type Spellings, toBytes } from "./spellings.ts";

/** An encoder for an input's encoding; none for UTF-8. */
export function createEncoder(encoding: string, spellings: Spellings | undefined): SourceEncoder | undefined {
  if (spellings !== undefined) return new LegacyEncoder(spellings);
  if (encoding === "utf-8") return undefined;
  return {
    has: () => true,
    encode(text) {
      const view = new DataView(new ArrayBuffer(text.length * 2));
      for (let i = 0; i < text.length; i++)
        view.setUint16(i * 2, text.charCodeAt(i), encoding === "utf-16le");
      return new Uint8Array(view.buffer);
    },
  };
}

class LegacyEncoder implements SourceEncoder {
  readonly #spellings: Spellings;
  /** The modes to try for a character that the current one lacks. */
  readonly #modes: readonly string[];
  #mode: string;
  /** A mode that the input changed to here. It waits for its character, since two escapes in a row are illegal. */
  #wanted: string | undefined;
  /** The mark that is being read, and how many units the last one has written the bytes of. */
  #mark: string | undefined;
  #skip = 0;

  constructor(spellings: Spellings) {
    this.#spellings = spellings;
    this.#modes = spellings.hasModes ? [ASCII_MODE, KANJI_MODE] : [""];
    this.#mode = this.#modes[0];
  }

  has(character: string): boolean {
    return this.#modes.some((mode) => this.#spellings.of(character, mode) !== undefined);
  }

  encode(text: string, isLast: boolean): Uint8Array {
    const bytes: number[] = [];
    for (const character of text) {
      if (character === "\uFFFF") this.#mark = "";
      else if (this.#mark !== undefined) this.#readMark(character, bytes);
      else if (this.#skip > 0) this.#skip -= character.length;
      else this.#write(character, bytes);
    }
    if (isLast) this.#enter(this.#wanted, bytes);
    return Uint8Array.from(bytes);
  }

  #readMark(character: string, bytes: number[]): void {
    if (character !== "\uFFFE") {
      this.#mark += character;
      return;
    }
    const [hex, units] = (this.#mark as string).split(".");
    this.#mark = undefined;
    this.#skip = Number(units);
    if (this.#skip === 0) {
      this.#wanted = hex;
      return;
    }
    this.#enter(this.#wanted, bytes);
    bytes.push(...toBytes(hex));
  }

  #write(character: string, bytes: number[]): void {
    let spelling = this.#spellings.of(character, this.#wanted ?? this.#mode);
    if (spelling === undefined) {
      // The serializer has asked `has`, or else the input had the character in a mode of its own.
      this.#wanted = [...this.#modes, ...this.#spellings.modesSeen].find((mode) =>
        this.#spellings.of(character, mode),
      );
      spelling = this.#spellings.of(character, this.#wanted as string) as readonly number[];
    }
    this.#enter(this.#wanted, bytes);
    for (const byte of spelling) bytes.push(byte);
  }

  #enter(mode: string | undefined, bytes: number[]): void {
    if (mode === undefined) return;
    bytes.push(...toBytes(mode));
    this.#mode = mode;
    this.#wanted = undefined;
  }
}
