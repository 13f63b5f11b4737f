import { unadvised } from "../repair/repairs.ts";
import { isCutAt, meetIllegal, meetMalformed, REPLACEMENT } from "./bad-bytes.ts";
import { ANY_TEXT, describeCharacter, NON_ASCII, PLAIN, STOP } from "./bytes.ts";
import type { INCOMPLETE, Input } from "./input.ts";

const BLOCK = 256;
const units = /* @__PURE__ */ new Uint16Array(BLOCK + 1);
/** One array of each length: `apply` is fastest on a plain array of exactly the right size. */
const argumentLists: number[][] = [];

function unitsToString(count: number): string {
  if (count === 1) return String.fromCharCode(units[0]);
  argumentLists[count] ??= Array.from({ length: count }, () => 0);
  const list = argumentLists[count];
  for (let i = 0; i < count; i++) list[i] = units[i];
  return String.fromCharCode.apply(null, list);
}

/**
 * Decodes and checks characters from `start` until `end` or a byte that `classes` stops at, and leaves that
 * place in `input.stop`. For values of usual length this beats a call into the platform's decoder.
 */
export function decodeRun(input: Input, start: number, end: number, classes: Uint8Array): string {
  const { bytes } = input;
  let text = "";
  let count = 0;
  let i = start;
  while (i < end) {
    const lead = bytes[i];
    const kind = classes[lead];
    let isMalformed = false;
    if (kind === PLAIN) {
      units[count++] = lead;
      i++;
    } else if (kind === STOP) {
      break;
    } else if (kind !== NON_ASCII) {
      if (!input.holdsControls) meetIllegal(input, i, lead);
      units[count++] = input.holdsControls ? lead : REPLACEMENT;
      i++;
    } else if (lead < 0xe0) {
      const second = bytes[i + 1] ^ 0x80;
      isMalformed = lead < 0xc2 || second > 0x3f;
      if (!isMalformed) {
        units[count++] = ((lead & 0x1f) << 6) | second;
        i += 2;
      }
    } else if (lead < 0xf0) {
      const second = bytes[i + 1] ^ 0x80;
      const third = bytes[i + 2] ^ 0x80;
      const code = ((lead & 0x0f) << 12) | (second << 6) | third;
      isMalformed = (second | third) > 0x3f || code < 0x800 || (code & 0xf800) === 0xd800;
      if (!isMalformed) {
        if (code >= 0xfffe) meetIllegal(input, i, code);
        units[count++] = code >= 0xfffe ? REPLACEMENT : code;
        i += 3;
      }
    } else {
      const beyondBmp = decodeFourBytes(input, i) - 0x10000;
      isMalformed = beyondBmp < 0;
      if (!isMalformed) {
        units[count++] = 0xd800 | (beyondBmp >> 10);
        units[count++] = 0xdc00 | (beyondBmp & 0x3ff);
        i += 4;
      }
    }
    if (isMalformed) {
      if (!isCutAt(input, i)) units[count++] = REPLACEMENT;
      i += meetMalformed(input, i, start);
    }
    if (count >= BLOCK) {
      text += unitsToString(count);
      count = 0;
    }
  }
  input.stop = i;
  if (text.length + count < i - start) input.hasShownUtf8 = true;
  return count === 0 ? text : text + unitsToString(count);
}

/** Less than U+10000 if they are no character. */
function decodeFourBytes(input: Input, at: number): number {
  const { bytes } = input;
  const second = bytes[at + 1] ^ 0x80;
  const third = bytes[at + 2] ^ 0x80;
  const fourth = bytes[at + 3] ^ 0x80;
  const code = ((bytes[at] & 0x0f) << 18) | (second << 12) | (third << 6) | fourth;
  return (second | third | fourth) > 0x3f || code > 0x10ffff ? 0 : code;
}

/** The checked text of a range of bytes. */
export function decodeRange(input: Input, start: number, end: number): string {
  return isPlain(input.bytes, start, end)
    ? input.text.slice(start, end)
    : decodeRun(input, start, end, ANY_TEXT);
}

function isPlain(bytes: Uint8Array, start: number, end: number): boolean {
  for (let i = start; i < end; i++) if (ANY_TEXT[bytes[i]] !== PLAIN) return false;
  return true;
}

/** The end of the input, less a last character that is still to be completed. */
export function endOfWholeCharacters(input: Input): number {
  const { bytes, end } = input;
  if (input.isFinal) return end;
  if (bytes[end - 1] >= 0xc0) return end - 1;
  if (end >= 2 && bytes[end - 2] >= 0xe0) return end - 2;
  return end >= 3 && bytes[end - 3] >= 0xf0 ? end - 3 : end;
}

/** The character that is to be refused at `offset`. No repair would make it fit there, so none is made or advised. */
export function characterAt(input: Input, offset: number): number {
  const { repairs } = input;
  input.repairs = undefined;
  try {
    return decodeRange(input, offset, offset + 1).codePointAt(0) as number;
  } catch (error) {
    throw unadvised(error);
  } finally {
    input.repairs = repairs;
  }
}

/** Refuses the character at `offset`, where `what` needed `expected`; or waits for it to arrive. */
export function unexpected(input: Input, offset: number, what: string, expected: string): typeof INCOMPLETE {
  if (offset >= endOfWholeCharacters(input) || (input.repairs && isCutAt(input, offset)))
    return input.needMore(what);
  const found = describeCharacter(characterAt(input, offset));
  return input.fail(offset, "XML_SYNTAX", `found ${found} in ${what}; expected ${expected}`);
}
