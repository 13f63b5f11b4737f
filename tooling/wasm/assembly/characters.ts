import { CANONICAL, DOUBTFUL, EXACT, FIRST_WIDE } from "./layout";

export const TAB: i32 = 0x09;
export const LF: i32 = 0x0a;
export const SPACE: i32 = 0x20;
export const BANG: i32 = 0x21;
export const QUOTE: i32 = 0x22;
const HASH: i32 = 0x23;
export const AMPERSAND: i32 = 0x26;
export const APOSTROPHE: i32 = 0x27;
const HYPHEN: i32 = 0x2d;
export const SLASH: i32 = 0x2f;
const SEMICOLON: i32 = 0x3b;
export const LESS_THAN: i32 = 0x3c;
export const EQUALS: i32 = 0x3d;
export const GREATER_THAN: i32 = 0x3e;
export const CLOSE_BRACKET: i32 = 0x5d;

// As little-endian words: "&lt;", "&gt;", "amp;", "quot", "apos", and the first three bytes of "]]>" and "-->".
const LT_REFERENCE: i32 = 0x3b746c26;
const GT_REFERENCE: i32 = 0x3b746726;
const AMP: i32 = 0x3b706d61;
const QUOT: i32 = 0x746f7571;
const APOS: i32 = 0x736f7061;
const SECTION_END: i32 = 0x3e5d5d;
const COMMENT_END: i32 = 0x3e2d2d;

export function byteAt(pos: i32): i32 {
  return load<u8>(pos);
}

export function lanesOf(bytes: v128, byte: i32): v128 {
  return i8x16.eq(bytes, i8x16.splat(byte as i8));
}

/** Tabs and line feeds. The input has no CR. */
export function breaksOf(bytes: v128): v128 {
  return v128.or(inline.always(lanesOf(bytes, TAB)), inline.always(lanesOf(bytes, LF)));
}

/** Where plain ASCII ends, or one of four bytes stands. Tabs and line feeds are plain in the lanes of `breaks`. */
export function skipPlain(start: i32, a: i32, b: i32, c: i32, d: i32, breaks: v128): i32 {
  let pos = start;
  let found = 0;
  do {
    const bytes = v128.load(pos);
    // Bytes beyond ASCII are negative, so one comparison finds them and the control characters.
    const odd = v128.andnot(i8x16.lt_s(bytes, i8x16.splat(SPACE as i8)), v128.and(breaksOf(bytes), breaks));
    const stops = v128.or(
      v128.or(lanesOf(bytes, a), lanesOf(bytes, b)),
      v128.or(lanesOf(bytes, c), lanesOf(bytes, d)),
    );
    found = i8x16.bitmask(v128.or(odd, stops));
    pos += 16;
  } while (found === 0);
  return pos - 16 + ctz(found);
}

export function skipSpace(start: i32): i32 {
  let pos = start;
  let found = 0;
  do {
    const bytes = v128.load(pos);
    found = i8x16.bitmask(v128.or(lanesOf(bytes, SPACE), breaksOf(bytes))) ^ 0xffff;
    pos += 16;
  } while (found === 0);
  return pos - 16 + ctz(found);
}

/** Goes over the legal characters beyond ASCII at `start`, and stays there if it has none. */
function skipWide(start: i32): i32 {
  if (start < load<i32>(FIRST_WIDE)) store<i32>(FIRST_WIDE, start);
  let pos = start;
  for (let lead = byteAt(pos); lead >= 0xc2; lead = byteAt(pos)) {
    const second = byteAt(pos + 1) ^ 0x80;
    if (second > 0x3f) break;
    if (lead < 0xe0) {
      pos += 2;
      continue;
    }
    const third = byteAt(pos + 2) ^ 0x80;
    const high = ((lead & 0x0f) << 12) | (second << 6) | third;
    if (third > 0x3f) break;
    if (lead < 0xf0) {
      if (high < 0x800 || (high & 0xf800) === 0xd800 || high >= 0xfffe) break;
      pos += 3;
    } else {
      if ((byteAt(pos + 3) ^ 0x80) > 0x3f || high < 0x400 || high > 0x43ff) break;
      pos += 4;
    }
  }
  return pos;
}

/** [66] CharRef, from after its "&#". */
function skipCharacterReference(start: i32): i32 {
  const isHex = byteAt(start) === 0x78;
  let pos = isHex ? start + 1 : start;
  let code = 0;
  for (; byteAt(pos) !== SEMICOLON; pos++) {
    const digit = byteAt(pos) - 0x30;
    const letter = (byteAt(pos) | 0x20) - 0x61;
    if ((digit as u32) < 10) code = code * (isHex ? 16 : 10) + digit;
    else if (isHex && (letter as u32) < 6) code = code * 16 + 10 + letter;
    else return DOUBTFUL;
    if (code > 0x10ffff) return DOUBTFUL;
  }
  const isLegal =
    code < 0xd800
      ? code >= SPACE || code === TAB || code === LF || code === 0x0d
      : code >= 0xe000 && code !== 0xfffe && code !== 0xffff;
  return isLegal ? pos + 1 : DOUBTFUL;
}

/** [67] Reference, to a character or a predefined entity. An exact form has only those that it would write. */
function skipReference(start: i32, rules: i32, isInValue: bool): i32 {
  const isExact = (rules & EXACT) !== 0;
  const first = load<i32>(start);
  const name = load<i32>(start + 1);
  if (first === LT_REFERENCE) return start + 4;
  if (first === GT_REFERENCE) return isInValue && rules & CANONICAL ? DOUBTFUL : start + 4;
  if (name === AMP) return start + 5;
  const isQuote = (name === QUOT && (isInValue || !isExact)) || (name === APOS && !isExact);
  if (isQuote && byteAt(start + 5) === SEMICOLON) return start + 6;
  return byteAt(start + 1) === HASH && !isExact ? skipCharacterReference(start + 2) : DOUBTFUL;
}

/** The rest of [14] CharData or of an [10] AttValue, up to its `closer`. `stop` is "]", or a byte that it must not hold. */
export function skipUpTo(closer: i32, start: i32, stop: i32, breaks: v128, rules: i32): i32 {
  let pos = start;
  while (byteAt(pos) !== closer) {
    const byte = byteAt(pos);
    let next = DOUBTFUL;
    if (byte >= 0x80) next = skipWide(pos);
    else if (byte === AMPERSAND) next = skipReference(pos, rules, closer !== LESS_THAN);
    else if (byte === CLOSE_BRACKET && !startsWith(pos, SECTION_END)) next = pos + 1;
    if (next <= pos) return DOUBTFUL;
    pos = inline.always(skipPlain(next, closer, LESS_THAN, AMPERSAND, stop, breaks));
  }
  return pos;
}

function startsWith(pos: i32, threeBytes: i32): bool {
  return (load<i32>(pos) & 0xffffff) === threeBytes;
}

/** The rest of a [15] Comment, or else of a [18] CDSect. */
export function skipToDelimiter(start: i32, isComment: bool): i32 {
  const stop = isComment ? HYPHEN : CLOSE_BRACKET;
  let pos = start;
  let next = start;
  do {
    pos = inline.always(skipPlain(next, stop, stop, stop, stop, i8x16.splat(-1)));
    if (startsWith(pos, isComment ? COMMENT_END : SECTION_END)) return pos + 3;
    if (byteAt(pos) >= 0x80) next = skipWide(pos);
    else next = byteAt(pos) === stop && !(isComment && byteAt(pos + 1) === HYPHEN) ? pos + 1 : pos;
  } while (next > pos);
  return DOUBTFUL;
}
