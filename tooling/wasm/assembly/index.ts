// The parser's `skip/run-finder.ts` for SIMD. What either passes must be well-formed, but they need not stop alike.
import { skipAttributes } from "./attributes";
import {
  AMPERSAND,
  BANG,
  byteAt,
  CLOSE_BRACKET,
  GREATER_THAN,
  LESS_THAN,
  LF,
  lanesOf,
  SLASH,
  SPACE,
  skipPlain,
  skipSpace,
  skipToDelimiter,
  skipUpTo,
} from "./characters";
import {
  COPIES,
  DOUBTFUL,
  EXACT,
  LEVEL_SIZE,
  LEVELS,
  MAX_ATTRIBUTES,
  MAX_DEPTH,
  NEEDS_COMMENTS,
  NEEDS_TEXT,
  SERIALIZED,
} from "./layout";
import { endOfName, sharedSize, verdictOn } from "./names";

export { CAPACITY, FIRST_WIDE, LEVELS } from "./layout";

// The words of a level.
const START: i32 = 0;
const END: i32 = 4;
const NEXT_TOKEN: i32 = 8;
const HAS_TEXT: i32 = 12;
const NAME: i32 = 16;
const NAME_SIZE: i32 = 20;

/** "<!--", "![CD" and "ATA[" as little-endian words. */
const COMMENT_START: i32 = 0x2d2d213c;
const SECTION_START: i32 = 0x44435b21;
const SECTION_START_REST: i32 = 0x5b415441;

/** [43] content. Fills in the levels, and gives the depth at which it stopped. */
export function find(start: i32, question: i32, rules: i32, depthLeft: i32, maxAttributes: i32): i32 {
  const deepest = LEVELS + min(depthLeft, MAX_DEPTH) * LEVEL_SIZE;
  const most = min(maxAttributes, MAX_ATTRIBUTES);
  const stop = rules & EXACT ? GREATER_THAN : CLOSE_BRACKET;
  const breaks = i8x16.splat(-1);
  let level = LEVELS;
  let pos = start;
  let end = start;
  store<i32>(level, start, START);
  while (true) {
    if (byteAt(pos) !== LESS_THAN) {
      if (rules & NEEDS_TEXT) break;
      let next = pos + 1;
      if (load<u16>(pos) !== ((LESS_THAN << 8) | LF)) {
        next = inline.always(skipPlain(pos, LESS_THAN, LESS_THAN, AMPERSAND, stop, breaks));
        if (byteAt(next) !== LESS_THAN) next = skipUpTo(LESS_THAN, next, stop, breaks, rules);
        if (next === DOUBTFUL) break;
        if (rules & COPIES && (byteAt(pos) > SPACE || skipSpace(pos) < next)) {
          if (level === LEVELS) break;
          store<i32>(level, 1, HAS_TEXT);
        }
      }
      pos = next;
      if (!(rules & COPIES)) end = pos;
    }

    const second = byteAt(pos + 1);
    if (second === SLASH) {
      if (level === LEVELS) break;
      const size = load<i32>(level, NAME_SIZE);
      if (inline.always(sharedSize(load<i32>(level, NAME), pos + 2, size)) < size) break;
      if (byteAt(pos + 2 + size) !== GREATER_THAN) break;
      if (rules & SERIALIZED && pos === load<i32>(level, START)) break;
      level -= LEVEL_SIZE;
      end = pos = pos + 3 + size;
    } else if (second === BANG) {
      const next = skipMarkup(pos, level, rules);
      if (next === DOUBTFUL) break;
      end = pos = next;
    } else {
      const nameEnd = inline.always(endOfName(pos + 1));
      if (level >= deepest || nameEnd === pos + 1) break;
      if (inline.always(verdictOn(pos + 1, nameEnd, question)) <= 0) break;
      const bracket =
        byteAt(nameEnd) === GREATER_THAN
          ? nameEnd
          : inline.always(skipAttributes(nameEnd, question, rules, most));
      if (bracket === DOUBTFUL) break;
      if (byteAt(bracket) === SLASH) {
        end = pos = bracket + 2;
        continue;
      }
      store<i32>(level, end, END);
      store<i32>(level, pos, NEXT_TOKEN);
      level += LEVEL_SIZE;
      store<i32>(level, pos + 1, NAME);
      store<i32>(level, nameEnd - pos - 1, NAME_SIZE);
      end = pos = bracket + 1;
      store<i32>(level, pos, START);
      store<i32>(level, 0, HAS_TEXT);
    }
  }
  store<i32>(level, end, END);
  store<i32>(level, pos, NEXT_TOKEN);
  return (level - LEVELS) / LEVEL_SIZE;
}

/** A comment or a CDATA section. */
function skipMarkup(pos: i32, level: i32, rules: i32): i32 {
  if (load<i32>(pos) === COMMENT_START)
    return rules & NEEDS_COMMENTS ? DOUBTFUL : skipToDelimiter(pos + 4, true);
  const isRefused = rules & (NEEDS_TEXT | EXACT) || (rules & COPIES && level === LEVELS ? 1 : 0);
  if (isRefused || load<i32>(pos + 1) !== SECTION_START || load<i32>(pos + 5) !== SECTION_START_REST)
    return DOUBTFUL;
  store<i32>(level, 1, HAS_TEXT);
  return skipToDelimiter(pos + 9, false);
}

/** How many of the first `end` bytes are line feeds. */
export function countLineFeeds(end: i32): i32 {
  let count = 0;
  let pos = 0;
  for (; pos + 16 <= end; pos += 16) count += popcnt(i8x16.bitmask(lanesOf(v128.load(pos), LF)));
  for (; pos < end; pos++) if (byteAt(pos) === LF) count++;
  return count;
}
