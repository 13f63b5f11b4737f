const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;
export const BANG = 0x21;
export const QUOTE = 0x22;
export const HASH = 0x23;
export const AMPERSAND = 0x26;
export const APOSTROPHE = 0x27;
export const HYPHEN = 0x2d;
export const SLASH = 0x2f;
export const SEMICOLON = 0x3b;
export const LESS_THAN = 0x3c;
export const EQUALS = 0x3d;
export const GREATER_THAN = 0x3e;
export const QUESTION = 0x3f;
export const OPEN_BRACKET = 0x5b;
export const CLOSE_BRACKET = 0x5d;

/** What a decoder hands on under `repair` for bytes that are no character, and for half of a last one. */
export const STRAY_BYTE = 0xff;
export const CUT_BYTE = 0xe1;

/** Byte classes. A scan runs over `PLAIN` bytes and looks closer at any other. */
export const PLAIN = 0;
export const STOP = 1;
export const NON_ASCII = 2;
const ILLEGAL = 3;

/** [3] S */
export function isSpace(unit: number): boolean {
  return unit === SPACE || unit === LF || unit === TAB || unit === CR;
}

export function classesStoppingAt(stops: string): Uint8Array {
  const classes = new Uint8Array(256).fill(ILLEGAL, 0, SPACE).fill(NON_ASCII, 0x80);
  classes[TAB] = classes[LF] = classes[CR] = PLAIN;
  for (const stop of stops) classes[stop.charCodeAt(0)] = STOP;
  return classes;
}

export const ANY_TEXT: Uint8Array = /* @__PURE__ */ classesStoppingAt("");
export const CHARACTER_DATA: Uint8Array = /* @__PURE__ */ classesStoppingAt("<&]");
export const ATTRIBUTE_VALUE: Uint8Array = /* @__PURE__ */ classesStoppingAt("<&\"'\t\n\r");

/**
 * Where the `PLAIN` bytes from `start` end. Shaped for V8: four bytes share one bounds check and one branch, and
 * the padding after the input ends every run.
 */
export function skipPlain(view: DataView, start: number, classes: Uint8Array): number {
  for (let i = start; ; i += 4) {
    const word = view.getInt32(i, true);
    const found =
      classes[word & 0xff] |
      (classes[(word >> 8) & 0xff] << 8) |
      (classes[(word >> 16) & 0xff] << 16) |
      (classes[word >>> 24] << 24);
    if (found !== PLAIN) return i + ((31 - Math.clz32(found & -found)) >> 3);
  }
}

function nameBytes(): Uint8Array {
  const table = new Uint8Array(256).fill(1, 0x80).fill(1, 0x30, 0x3b).fill(1, 0x41, 0x5b).fill(1, 0x61, 0x7b);
  table[0x2d] = table[0x2e] = table[0x5f] = 1;
  return table;
}

/** 1 for the bytes that a name may hold. Those beyond ASCII are checked once the name is decoded. */
export const NAME_BYTE: Uint8Array = /* @__PURE__ */ nameBytes();

/** [2] Char */
export function isXmlCharacter(code: number): boolean {
  if (code < 0xd800) return code >= SPACE || isSpace(code);
  return code >= 0xe000 && code <= 0x10ffff && code !== 0xfffe && code !== 0xffff;
}

/** A character as a message shows it. */
export function describeCharacter(code: number): string {
  if (isSpace(code)) return "white space";
  const character = String.fromCodePoint(code);
  const number = `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
  if (code > SPACE && code < 0x7f) return code === QUOTE ? `'"'` : `"${character}"`;
  return /[\p{C}\p{Z}]/u.test(character) ? number : `"${character}" (${number})`;
}

/** Text from a document, cut to the length that a message can hold. */
export function shorten(text: string): string {
  return text.length > 80 ? `${text.slice(0, 77).toWellFormed()}...` : text;
}

export function utf8Length(text: string): number {
  let length = text.length;
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit >= 0x80) length += unit < 0x800 || (unit >= 0xd800 && unit < 0xe000) ? 1 : 2;
  }
  return length;
}
