import { characterEntities } from "character-entities";

let singleByte: TextDecoder | undefined;

/** One UTF-16 unit for each of the first `length` bytes. ASCII and 0xA0 to 0xFF keep their values. */
export function byteString(bytes: Uint8Array, length: number): string {
  singleByte ??= new TextDecoder("windows-1252");
  return singleByte.decode(bytes.subarray(0, length));
}

export function indexOfByte(bytes: Uint8Array, byte: number, from: number): number {
  return bytes.indexOf(byte, from);
}

/** A decoder as the WHATWG Encoding Standard defines it. Throws a `RangeError` for an unknown label. */
export function legacyDecoder(label: string, fatal: boolean): TextDecoder {
  return new TextDecoder(label, { fatal });
}

/** Single-byte encodings by name: the name of another, or the characters of its last 128 or all 256 bytes. */
export type CodePages = Readonly<Record<string, string | { readonly chars?: string } | undefined>>;

/** The DOS and Mac code pages that the Encoding Standard lacks would add a quarter to a browser's bundle. */
export function codePages(): CodePages {
  return {};
}

/** HTML's named character references, for `repair`. */
export function htmlNames(): Readonly<Record<string, string>> {
  return characterEntities;
}
