import {
  AMPERSAND,
  CHARACTER_DATA,
  CLOSE_BRACKET,
  classesStoppingAt,
  GREATER_THAN,
  HYPHEN,
  isXmlCharacter,
  NON_ASCII,
  skipPlain,
} from "../input/bytes.ts";
import type { Input } from "../input/input.ts";
import { codeOfReference } from "../scan/references.ts";
import { CANONICAL, EXACT } from "./rules.ts";

/** What a function here gives, in place of a position, for bytes that it leaves to the full parser. */
export const DOUBTFUL = -1;

/** The bytes at which a stretch of characters stops, and the references that it may hold. */
export interface Spelling {
  readonly classes: Uint8Array;
  readonly references: RegExp;
}

function spelling(stops: string, references: RegExp): Spelling {
  return { classes: classesStoppingAt(stops), references };
}

const ANY_REFERENCE = /&(?:amp|lt|gt|quot|apos|#[0-9]{1,7}|#x[0-9a-fA-F]{1,6});/y;
const ESCAPED_TEXT = /* @__PURE__ */ spelling("<&>", /&(?:amp|lt|gt);/y);
const COMMENT = /* @__PURE__ */ classesStoppingAt("-");
const SECTION = /* @__PURE__ */ classesStoppingAt("]");
const TEXT: Spelling = { classes: CHARACTER_DATA, references: ANY_REFERENCE };
const IN_QUOTES = /* @__PURE__ */ spelling('<&"', ANY_REFERENCE);
export const IN_APOSTROPHES: Spelling = /* @__PURE__ */ spelling("<&'", ANY_REFERENCE);
const SERIALIZED_VALUE = /* @__PURE__ */ spelling('<&">\t\n', /&(?:amp|lt|gt|quot);/y);
const CANONICAL_VALUE = /* @__PURE__ */ spelling('<&"\t\n', /&(?:amp|lt|quot);/y);

export function textSpelling(rules: number): Spelling {
  return rules & EXACT ? ESCAPED_TEXT : TEXT;
}

export function quotedSpelling(rules: number): Spelling {
  if (rules & CANONICAL) return CANONICAL_VALUE;
  return rules & EXACT ? SERIALIZED_VALUE : IN_QUOTES;
}

/** Goes over legal characters, and gives the place of the first byte that is none or that `classes` stops at. */
function skipCharacters(input: Input, start: number, classes: Uint8Array): number {
  const { bytes, view } = input;
  let pos = skipPlain(view, start, classes);
  if (classes[bytes[pos]] === NON_ASCII && pos < input.firstWide) input.firstWide = pos;
  for (let lead = bytes[pos]; lead >= 0x80; lead = bytes[pos]) {
    const second = bytes[pos + 1] ^ 0x80;
    if (lead < 0xe0) {
      if (lead < 0xc2 || second > 0x3f) break;
      pos += 2;
    } else if (lead < 0xf0) {
      const third = bytes[pos + 2] ^ 0x80;
      const code = ((lead & 0x0f) << 12) | (second << 6) | third;
      if ((second | third) > 0x3f || code < 0x800 || (code & 0xf800) === 0xd800 || code >= 0xfffe) break;
      pos += 3;
    } else {
      const plane = ((lead & 0x0f) << 2) | (second >> 4);
      if ((second | (bytes[pos + 2] ^ 0x80) | (bytes[pos + 3] ^ 0x80)) > 0x3f || plane < 1 || plane > 16)
        break;
      pos += 4;
    }
    if (bytes[pos] < 0x80) pos = skipPlain(view, pos, classes);
  }
  return pos;
}

/** [14] CharData or the inside of an [10] AttValue, with its references. Gives the place of the `closer` after it. */
export function skipUpTo(
  closer: number,
  input: Input,
  start: number,
  { classes, references }: Spelling,
): number {
  const { bytes } = input;
  for (let pos = start; ; ) {
    pos = skipCharacters(input, pos, classes);
    const byte = bytes[pos];
    if (byte === closer) return pos;
    if (byte === AMPERSAND) pos = skipReference(input.text, pos, references);
    else if (byte === CLOSE_BRACKET && !closesSection(bytes, pos)) pos++;
    else return DOUBTFUL;
    if (pos === DOUBTFUL) return DOUBTFUL;
  }
}

function skipReference(text: string, start: number, references: RegExp): number {
  references.lastIndex = start;
  if (!references.test(text)) return DOUBTFUL;
  const end = references.lastIndex;
  const isLegal =
    text[start + 1] !== "#" || isXmlCharacter(codeOfReference(text.slice(start + 1, end - 1)) as number);
  return isLegal ? end : DOUBTFUL;
}

function closesSection(bytes: Uint8Array, pos: number): boolean {
  return bytes[pos + 1] === CLOSE_BRACKET && bytes[pos + 2] === GREATER_THAN;
}

/** [15] Comment, from after its "<!--". */
export function skipComment(input: Input, start: number): number {
  const { bytes } = input;
  for (let pos = start; ; pos++) {
    pos = skipCharacters(input, pos, COMMENT);
    if (bytes[pos] !== HYPHEN) return DOUBTFUL;
    if (bytes[pos + 1] === HYPHEN) return bytes[pos + 2] === GREATER_THAN ? pos + 3 : DOUBTFUL;
  }
}

/** [18] CDSect, from after its "<![CDATA[". */
export function skipSection(input: Input, start: number): number {
  const { bytes } = input;
  for (let pos = start; ; pos++) {
    pos = skipCharacters(input, pos, SECTION);
    if (bytes[pos] !== CLOSE_BRACKET) return DOUBTFUL;
    if (closesSection(bytes, pos)) return pos + 3;
  }
}
