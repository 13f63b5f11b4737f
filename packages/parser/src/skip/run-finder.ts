import { BANG, GREATER_THAN, isSpace, LESS_THAN, LF, SLASH } from "../input/bytes.ts";
import type { Input } from "../input/input.ts";
import type { NameCache, NameEntry } from "../scan/name-cache.ts";
import { AttributeChecker } from "./attribute-checker.ts";
import { type Levels, MAX_DEPTH } from "./levels.ts";
import type { NameJudge } from "./name-judge.ts";
import { COPIES, EXACT, NEEDS_COMMENTS, NEEDS_TEXT, SERIALIZED } from "./rules.ts";
import { DOUBTFUL, skipComment, skipSection, skipUpTo, textSpelling } from "./spelling.ts";

/**
 * Checks content without making a string or an object, to find how much of it can go without events. It passes only
 * what is surely well-formed and within the limits, and so leaves every error to the full parser.
 */
export class RunFinder {
  readonly #elements: NameEntry[] = [];
  readonly #names: NameCache;
  readonly #judge: NameJudge;
  readonly #attributes: AttributeChecker;

  constructor(names: NameCache, judge: NameJudge, maxAttributes: number) {
    this.#names = names;
    this.#judge = judge;
    this.#attributes = new AttributeChecker(names, judge, maxAttributes);
  }

  /** [43] content. Shaped for V8: the hot loop keeps its state in locals, and the padding after the input ends it. */
  find(input: Input, start: number, rules: number, depthLeft: number, found: Levels): void {
    const { bytes } = input;
    const { starts, ends, nextTokens, hasText } = found;
    const elements = this.#elements;
    const spelling = textSpelling(rules);
    const copies = (rules & COPIES) !== 0;
    const room = Math.min(MAX_DEPTH, depthLeft);
    let depth = 0;
    let pos = start;
    let end = start;
    let previous: NameEntry | undefined;
    let hasEnded = false;
    starts[0] = start;
    for (;;) {
      if (bytes[pos] !== LESS_THAN) {
        if (rules & NEEDS_TEXT) break;
        const isLineEnd = bytes[pos] === LF && bytes[pos + 1] === LESS_THAN;
        const next = isLineEnd ? pos + 1 : skipUpTo(LESS_THAN, input, pos, spelling);
        if (next === DOUBTFUL) break;
        if (!copies) {
          end = next;
        } else if (!isBlank(bytes, pos, next)) {
          if (depth === 0) break;
          hasText[depth] = 1;
        }
        pos = next;
      }

      const second = bytes[pos + 1];
      if (second === SLASH) {
        if (depth === 0) break;
        const element = elements[depth - 1];
        const bracket: number = pos + 2 + element.size;
        if (!element.isAt(input, pos + 2) || bytes[bracket] !== GREATER_THAN) break;
        if (rules & SERIALIZED && pos === starts[depth]) break;
        depth--;
        previous = element;
        hasEnded = true;
        end = pos = bracket + 1;
      } else if (second === BANG) {
        let next = DOUBTFUL;
        if (input.text.startsWith("--", pos + 2)) {
          if (!(rules & NEEDS_COMMENTS)) next = skipComment(input, pos + 4);
        } else if (
          !(rules & (NEEDS_TEXT | EXACT)) &&
          (depth > 0 || !copies) &&
          input.text.startsWith("[CDATA[", pos + 2)
        ) {
          next = skipSection(input, pos + 9);
          hasText[depth] = 1;
        }
        if (next === DOUBTFUL) break;
        end = pos = next;
      } else {
        const guess: NameEntry | undefined = hasEnded ? previous?.nextSibling : previous?.firstChild;
        const element = this.#names.find(input, pos + 1, guess);
        if (element === undefined || depth + 1 > room || !this.#judge.admitsElement(element)) break;
        if (element !== guess && previous !== undefined) {
          if (hasEnded) previous.nextSibling = element;
          else previous.firstChild = element;
        }
        let bracket: number = pos + 1 + element.size;
        if (bytes[bracket] !== GREATER_THAN) bracket = this.#attributes.skip(input, bracket, element, rules);
        if (bracket === DOUBTFUL) break;
        previous = element;
        hasEnded = bytes[bracket] === SLASH;
        if (hasEnded) {
          end = pos = bracket + 2;
          continue;
        }
        ends[depth] = end;
        nextTokens[depth] = pos;
        elements[depth++] = element;
        starts[depth] = end = pos = bracket + 1;
        hasText[depth] = 0;
      }
    }
    ends[depth] = end;
    nextTokens[depth] = pos;
    found.depth = depth;
  }
}

function isBlank(bytes: Uint8Array, start: number, end: number): boolean {
  for (let i = start; i < end; i++) if (!isSpace(bytes[i])) return false;
  return true;
}
