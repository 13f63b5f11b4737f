import { lenientDecoder } from "../decoding/codecs.ts";

const ESCAPE = 0x1b;
/** The escape sequences of ISO-2022-JP, as hex, each of which chooses what the bytes after it mean. */
export const ASCII_MODE = "1b2842";
export const KANJI_MODE = "1b2442";

export function toBytes(hex: string): number[] {
  return (hex.match(/../g) ?? []).map((pair) => Number.parseInt(pair, 16));
}

const HEX = /* @__PURE__ */ Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));

/**
 * The bytes of a legacy encoding's characters. Some have two spellings: the one that an input uses first is that
 * which is written back, and any other gets a mark.
 */
export class Spellings {
  readonly encoding: string;
  readonly modesSeen: Set<string> = new Set();
  /** Both are keyed with the mode in front, which is empty but for ISO-2022-JP. */
  readonly #characters = new Map<string, string>();
  readonly #seen = new Map<string, readonly number[]>();
  #all: Map<string, readonly number[]> | undefined;
  readonly #decode: (bytes: Uint8Array) => string;
  #mode: string;
  #unfinished: Uint8Array = new Uint8Array();

  constructor(encoding: string) {
    this.encoding = encoding;
    this.#decode = lenientDecoder(encoding);
    this.#mode = this.hasModes ? ASCII_MODE : "";
  }

  get hasModes(): boolean {
    return this.encoding === "iso-2022-jp";
  }

  /** The text of the next chunk, with marks. Bad bytes are the decoder's to refuse. */
  read(chunk: Uint8Array): string {
    const bytes = this.#unfinished.length === 0 ? chunk : Uint8Array.from([...this.#unfinished, ...chunk]);
    const pieces: string[] = [];
    let at = 0;
    for (
      let length = this.#lengthAt(bytes, at);
      at + length <= bytes.length;
      length = this.#lengthAt(bytes, at)
    ) {
      let hex = "";
      for (const end = at + length; at < end; at++) hex += HEX[bytes[at]];
      pieces.push(this.#characters.get(this.#mode + hex) ?? this.#learn(hex));
    }
    this.#unfinished = Uint8Array.from(bytes.subarray(at));
    return pieces.join("");
  }

  /** The bytes of a character in a mode, if it has any there. */
  of(character: string, mode: string): readonly number[] | undefined {
    const seen = this.#seen.get(mode + character);
    if (seen !== undefined) return seen;
    if (character < "\x80" && (mode === "" || mode === ASCII_MODE)) return [character.charCodeAt(0)];
    if (this.encoding === "gb18030" && character.length > 1)
      return fourBytes(189_000 + (character.codePointAt(0) as number) - 0x10000);
    this.#all ??= this.#tabulate();
    return this.#all.get(mode + character);
  }

  #learn(hex: string): string {
    if (this.hasModes && hex.startsWith(HEX[ESCAPE])) {
      this.#mode = hex;
      this.modesSeen.add(hex);
      return `\uFFFF${hex}.0\uFFFE`;
    }
    const [bytes, text] = [toBytes(hex), this.#decode(Uint8Array.from(toBytes(this.#mode + hex)))];
    const isFirst = [...text].length === 1 && !this.#seen.has(this.#mode + text);
    if (isFirst) this.#seen.set(this.#mode + text, bytes);
    const marked = isFirst ? text : `\uFFFF${hex}.${text.length}\uFFFE${text}`;
    this.#characters.set(this.#mode + hex, marked);
    return marked;
  }

  #lengthAt(bytes: Uint8Array, at: number): number {
    const lead = bytes[at];
    if (this.hasModes) {
      if (lead === ESCAPE) return 3;
      return this.#mode.startsWith("1b24") ? 2 : 1;
    }
    if (!(lead > 0x80)) return 1;
    switch (this.encoding) {
      case "shift_jis":
        return lead < 0xa0 || lead >= 0xe0 ? 2 : 1;
      case "euc-jp":
        return lead === 0x8f ? 3 : 2;
      case "gbk":
      case "gb18030":
        return bytes[at + 1] >= 0x30 && bytes[at + 1] <= 0x39 ? 4 : 2;
      default:
        return this.encoding === "big5" || this.encoding === "euc-kr" ? 2 : 1;
    }
  }

  /** Decodes every sequence, for the characters that the input has not had. */
  #tabulate(): Map<string, readonly number[]> {
    const all = new Map<string, readonly number[]>();
    const mode = this.hasModes ? KANJI_MODE : "";
    const add = (bytes: readonly number[]): void => {
      const text = this.#decode(Uint8Array.from([...toBytes(mode), ...bytes]));
      if (text >= "\x80" && text !== "\uFFFD" && [...text].length === 1 && !all.has(mode + text))
        all.set(mode + text, bytes);
    };
    for (const lead of this.#leads()) {
      const isPair = this.hasModes || this.#lengthAt(Uint8Array.of(lead, 0x40), 0) === 2;
      if (isPair) for (let trail = 0x21; trail < 0xff; trail++) add([lead, trail]);
      else add([lead]);
    }
    if (this.encoding === "gb18030")
      for (let pointer = 0; pointer < 39_420; pointer++) add(fourBytes(pointer));
    return all;
  }

  /** Vendors' additions, which repeat some characters, come last. */
  #leads(): number[] {
    const range = (from: number, to: number): number[] =>
      Array.from({ length: to - from + 1 }, (_, i) => from + i);
    if (this.hasModes) return range(0x21, 0x7e);
    if (this.encoding === "shift_jis") return [...range(0x81, 0xec), ...range(0xef, 0xfc), 0xed, 0xee];
    return [...range(0xa1, 0xff), ...range(0x80, 0xa0)];
  }
}

function fourBytes(pointer: number): number[] {
  const digit = (divisor: number, base: number): number => Math.floor(pointer / divisor) % base;
  return [0x81 + digit(12_600, 126), 0x30 + digit(1260, 10), 0x81 + digit(10, 126), 0x30 + digit(1, 10)];
}
