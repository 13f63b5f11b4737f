import {
  AMPERSAND,
  APOSTROPHE,
  byteAt,
  EQUALS,
  GREATER_THAN,
  LESS_THAN,
  LF,
  QUOTE,
  SLASH,
  SPACE,
  skipPlain,
  skipSpace,
  skipUpTo,
} from "./characters";
import {
  ATTRIBUTES,
  CANONICAL,
  DOUBTFUL,
  EXACT,
  NO_APOSTROPHES,
  NO_QUOTES,
  NO_SPACED_EMPTY_TAGS,
  NO_TIGHT_EMPTY_TAGS,
  SERIALIZED,
} from "./layout";
import { endOfName, sharedSize, verdictOn } from "./names";

/** The rest of a start tag after its name. Gives the place of its ">" or "/>". */
export function skipAttributes(from: i32, question: i32, rules: i32, most: i32): i32 {
  const isExact = (rules & EXACT) !== 0;
  const breaks = i8x16.splat(isExact ? 0 : -1);
  const stop = rules & SERIALIZED ? GREATER_THAN : LESS_THAN;
  let pos = from;
  let previous = 0;
  let count = 0;
  do {
    let next = pos;
    if (byteAt(next) === SPACE) next++;
    if (byteAt(next) <= SPACE && !isExact) next = skipSpace(next);
    if (byteAt(next) === GREATER_THAN) return isExact && next > pos ? DOUBTFUL : next;
    if (byteAt(next) === SLASH) return acceptsEmptyTag(pos, next, rules) ? next : DOUBTFUL;
    if (next === pos || count === most) return DOUBTFUL;

    const equals = inline.always(endOfName(next));
    const quote = byteAt(equals + 1);
    if (byteAt(equals) !== EQUALS || equals === next) return DOUBTFUL;
    if (quote === QUOTE ? rules & NO_QUOTES : quote !== APOSTROPHE || rules & NO_APOSTROPHES ? 1 : 0)
      return DOUBTFUL;
    const verdict = inline.always(verdictOn(next, equals, question | 1));
    if (verdict <= 0) return DOUBTFUL;
    // WFC: Unique Att Spec, and Namespaces §6.3
    for (let i = 0; i < count; i++) if (load<i32>(ATTRIBUTES + i * 4) === verdict) return DOUBTFUL;
    if (count > 0 && rules & CANONICAL) {
      const earlier = load<i32>(ATTRIBUTES + count * 4 - 4);
      if (earlier & 1 || (!(verdict & 1) && !isBefore(previous, next, equals - next))) return DOUBTFUL;
    }
    store<i32>(ATTRIBUTES + count++ * 4, verdict);
    previous = next;

    pos = inline.always(skipPlain(equals + 2, quote, LESS_THAN, AMPERSAND, stop, breaks));
    if (byteAt(pos) !== quote) pos = skipUpTo(quote, pos, stop, breaks, rules);
  } while (pos++ !== DOUBTFUL);
  return DOUBTFUL;
}

/** @param end That of the name or the last attribute. */
function acceptsEmptyTag(end: i32, slash: i32, rules: i32): bool {
  const isSpaced = slash > end && byteAt(slash - 1) !== LF;
  return (
    byteAt(slash + 1) === GREATER_THAN && !(rules & (isSpaced ? NO_SPACED_EMPTY_TAGS : NO_TIGHT_EMPTY_TAGS))
  );
}

/** Canonical XML §2.2: two different names, each ended by "=", in the order of code points, which is that of UTF-8. */
function isBefore(first: i32, second: i32, secondSize: i32): bool {
  const shared = sharedSize(first, second, secondSize);
  return (
    shared < secondSize &&
    (byteAt(first + shared) === EQUALS || byteAt(first + shared) < byteAt(second + shared))
  );
}
