import { APOSTROPHE, EQUALS, GREATER_THAN, isSpace, LF, QUOTE, SLASH, SPACE } from "../input/bytes.ts";
import type { Input } from "../input/input.ts";
import type { NameCache, NameEntry } from "../scan/name-cache.ts";
import type { NameJudge } from "./name-judge.ts";
import {
  CANONICAL,
  EXACT,
  NO_APOSTROPHES,
  NO_QUOTES,
  NO_SPACED_EMPTY_TAGS,
  NO_TIGHT_EMPTY_TAGS,
} from "./rules.ts";
import { DOUBTFUL, IN_APOSTROPHES, quotedSpelling, skipUpTo } from "./spelling.ts";

/** A tag with more is left to the full parser, since they are compared in pairs. */
const MAX_ATTRIBUTES = 32;

/** Tells whether the attributes of a tag are surely well-formed, and can go without an event. */
export class AttributeChecker {
  readonly #names: NameCache;
  readonly #judge: NameJudge;
  readonly #maxAttributes: number;
  readonly #prefixed: NameEntry[] = [];
  #tagNumber = 0;

  constructor(names: NameCache, judge: NameJudge, maxAttributes: number) {
    this.#names = names;
    this.#judge = judge;
    this.#maxAttributes = Math.min(maxAttributes, MAX_ATTRIBUTES);
  }

  /** The rest of a start tag after its name. Gives the place of its ">" or "/>". */
  skip(input: Input, from: number, element: NameEntry, rules: number): number {
    const { bytes } = input;
    const isExact = (rules & EXACT) !== 0;
    const tagNumber = ++this.#tagNumber;
    let previous = element;
    let prefixed = 0;
    for (let pos = from, count = 1; ; count++) {
      let next = pos;
      if (bytes[next] === SPACE) next++;
      if (bytes[next] <= SPACE && !isExact) while (isSpace(bytes[next])) next++;
      if (bytes[next] === GREATER_THAN) return isExact && next > pos ? DOUBTFUL : next;
      if (bytes[next] === SLASH) return acceptsEmptyTag(bytes, pos, next, rules) ? next : DOUBTFUL;
      if (next === pos || count > this.#maxAttributes) return DOUBTFUL;

      const entry = this.#names.find(input, next, previous.nextAttribute);
      // WFC: Unique Att Spec
      if (entry === undefined || entry.lastSkippedTag === tagNumber || !this.#judge.admitsAttribute(entry))
        return DOUBTFUL;
      if (entry.prefix !== "" && !this.#isDistinct(entry, prefixed++)) return DOUBTFUL;
      if (count > 1 && rules & CANONICAL && !isInOrder(previous, entry)) return DOUBTFUL;
      entry.lastSkippedTag = tagNumber;
      if (previous.nextAttribute !== entry) previous.nextAttribute = entry;
      previous = entry;

      pos = next + entry.size;
      const quote = bytes[pos + 1];
      const isRefused = quote === QUOTE ? rules & NO_QUOTES : quote !== APOSTROPHE || rules & NO_APOSTROPHES;
      if (bytes[pos] !== EQUALS || isRefused) return DOUBTFUL;
      pos = skipUpTo(quote, input, pos + 2, quote === QUOTE ? quotedSpelling(rules) : IN_APOSTROPHES);
      if (pos === DOUBTFUL) return DOUBTFUL;
      pos++;
    }
  }

  /** Namespaces §6.3: two with prefixes and one local name may be the same. */
  #isDistinct(entry: NameEntry, earlier: number): boolean {
    for (let i = 0; i < earlier; i++) if (this.#prefixed[i].localName === entry.localName) return false;
    this.#prefixed[earlier] = entry;
    return true;
  }
}

/** @param end That of the name or the last attribute. */
function acceptsEmptyTag(bytes: Uint8Array, end: number, slash: number, rules: number): boolean {
  const isSpaced = slash > end && bytes[slash - 1] !== LF;
  return (
    bytes[slash + 1] === GREATER_THAN && !(rules & (isSpaced ? NO_SPACED_EMPTY_TAGS : NO_TIGHT_EMPTY_TAGS))
  );
}

/** Canonical XML §2.2, where it is easy to tell: by namespace and then by local name, both by code point. */
function isInOrder(first: NameEntry, second: NameEntry): boolean {
  if (first.prefix !== second.prefix) return first.prefix === "";
  return first.size === first.qualified.length && first.localName < second.localName;
}
