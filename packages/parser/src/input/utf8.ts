import { describeByte } from "../decoding/codecs.ts";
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
    if (kind === PLAIN) {
      units[count++] = lead;
      i++;
    } else if (kind === STOP) {
      break;
    } else if (kind !== NON_ASCII) {
      failIllegal(input, i, lead);
    } else if (lead < 0xe0) {
      const second = bytes[i + 1] ^ 0x80;
      if (lead < 0xc2 || second > 0x3f) failMalformed(input, i);
      units[count++] = ((lead & 0x1f) << 6) | second;
      i += 2;
    } else if (lead < 0xf0) {
      const second = bytes[i + 1] ^ 0x80;
      const third = bytes[i + 2] ^ 0x80;
      const code = ((lead & 0x0f) << 12) | (second << 6) | third;
      if ((second | third) > 0x3f || code < 0x800 || (code & 0xf800) === 0xd800) failMalformed(input, i);
      if (code >= 0xfffe) failIllegal(input, i, code);
      units[count++] = code;
      i += 3;
    } else {
      const beyondBmp = decodeFourBytes(input, i) - 0x10000;
      units[count++] = 0xd800 | (beyondBmp >> 10);
      units[count++] = 0xdc00 | (beyondBmp & 0x3ff);
      i += 4;
    }
    if (count >= BLOCK) {
      text += unitsToString(count);
      count = 0;
    }
  }
  input.stop = i;
  return count === 0 ? text : text + unitsToString(count);
}

function decodeFourBytes(input: Input, at: number): number {
  const { bytes } = input;
  const second = bytes[at + 1] ^ 0x80;
  const third = bytes[at + 2] ^ 0x80;
  const fourth = bytes[at + 3] ^ 0x80;
  const code = ((bytes[at] & 0x0f) << 18) | (second << 12) | (third << 6) | fourth;
  if ((second | third | fourth) > 0x3f || code < 0x10000 || code > 0x10ffff) failMalformed(input, at);
  return code;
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

/** Refuses the character at `offset`, where `what` needed `expected`; or waits for it to arrive. */
export function unexpected(input: Input, offset: number, what: string, expected: string): typeof INCOMPLETE {
  if (offset >= endOfWholeCharacters(input)) return input.needMore(what);
  const found = describeCharacter(decodeRange(input, offset, offset + 1).codePointAt(0) as number);
  return input.fail(offset, "XML_SYNTAX", `found ${found} in ${what}; expected ${expected}`);
}

function failIllegal(input: Input, offset: number, code: number): never {
  const message = `${describeCharacter(code)} is not allowed in XML, even as a reference; remove it`;
  return input.fail(offset, "XML_BAD_CHARACTER", message);
}

function failMalformed(input: Input, offset: number): never {
  const { bytes, end } = input;
  const isCut = bytes[offset] >= 0xc2 && bytes.subarray(offset + 1, end).every((byte) => byte >> 6 === 2);
  if (isCut && input.isFinal && end - offset < 4) {
    input.fail(offset, "XML_TRUNCATED", "the input ends inside a UTF-8 character; is it cut short?");
  }
  return input.fail(
    offset,
    "XML_BAD_BYTES",
    `${describeByte(bytes[offset])} is not valid UTF-8; if the file is Latin-1, windows-1252 or another ` +
      "legacy encoding, say so in its XML declaration or set `encoding`",
  );
}
