import {
  APOSTROPHE,
  ATTRIBUTE_VALUE,
  EQUALS,
  NON_ASCII,
  PLAIN,
  QUOTE,
  skipPlain,
  utf8Length,
} from "../input/bytes.ts";
import { INCOMPLETE, type Input } from "../input/input.ts";
import { decodeRange, unexpected } from "../input/utf8.ts";
import { advice } from "../repair/repairs.ts";
import { lessThanInValue, normalizeValue } from "./attribute-value.ts";
import type { AttributeCollector } from "./attributes.ts";
import type { Context } from "./context.ts";
import type { NameEntry } from "./name-cache.ts";
import { undeclaredEntity } from "./references.ts";

/** Reads the values of a start tag's attributes into a collector. */
export class ValueReader {
  readonly #context: Context;
  readonly #attributes: AttributeCollector;

  constructor(context: Context, attributes: AttributeCollector) {
    this.#context = context;
    this.#attributes = attributes;
  }

  /** [41] Attribute, after its name. */
  read(input: Input, entry: NameEntry, nameEnd: number): number {
    const { bytes } = input;
    let pos = nameEnd + 1;
    if (bytes[pos - 1] !== EQUALS || (bytes[pos] !== QUOTE && bytes[pos] !== APOSTROPHE)) {
      pos = findOpeningQuote(input, nameEnd);
      if (pos === INCOMPLETE) return INCOMPLETE;
    }
    const quote = bytes[pos];
    const from = pos + 1;
    pos = skipPlain(input.view, from, ATTRIBUTE_VALUE);
    if (bytes[pos] !== quote) return this.#readSpecialValue(input, entry, from, pos);
    input.checkSize("an attribute value", from, pos);
    this.#attributes.addPlain(entry, input.text.slice(from, pos));
    return pos + 1;
  }

  /** [10] AttValue that holds more than plain ASCII, or is unfinished. */
  #readSpecialValue(input: Input, entry: NameEntry, from: number, plainEnd: number): number {
    const { bytes } = input;
    const quote = bytes[from - 1];
    let needsNormalizing = false;
    let to = plainEnd;
    let mayHoldLessThan = false;
    for (; bytes[to] !== quote; to++) {
      const kind = ATTRIBUTE_VALUE[bytes[to]];
      if (kind === PLAIN || kind === NON_ASCII) continue;
      if (to === input.end) return input.needMore("an attribute value", from);
      if (input.text[to] === "<" && !mayHoldLessThan) {
        if (!acceptLessThan(input, from, to)) return INCOMPLETE;
        mayHoldLessThan = true;
      }
      needsNormalizing = true;
    }
    input.checkSize("an attribute value", from, to);
    const raw = decodeRange(input, from, to);
    if (needsNormalizing) this.#addNormalized(input, entry, raw, from, to);
    else this.#attributes.add(entry, raw);
    return to + 1;
  }

  #addNormalized(input: Input, entry: NameEntry, raw: string, from: number, to: number): void {
    const context = this.#context;
    const { repairs } = context;
    const offsetOf = (index: number): number => Math.min(from + utf8Length(raw.slice(0, index)), to);
    const { value, references } = normalizeValue(context, raw, {
      mend:
        repairs &&
        ((kind, index, message) =>
          repairs.change(
            kind,
            input,
            from + index,
            () => message,
            () => input.locate(offsetOf(index)),
          )),
      entityDepth: context.entityDepth,
      isIndirect: false,
      readTo: context.buffer.input.pos,
      blame(index) {
        input.pos = offsetOf(index);
      },
      undeclared(name) {
        if (context.dtd.declaresEveryEntity) throw undeclaredEntity(name);
      },
    });
    this.#attributes.add(entry, value, references);
  }
}

/**
 * A "<" in a value is text, or else the closing quote is missing. It is text only if the next quote can end the value.
 * Tells whether that is known yet, and refuses it unless it is to be repaired.
 */
function acceptLessThan(input: Input, from: number, at: number): boolean {
  const { text, repairs } = input;
  if (repairs) {
    const closing = text.indexOf(text[from - 1], at);
    if ((closing < 0 || closing + 2 >= input.end) && !input.isFinal)
      return input.needMore("an attribute value", from) !== INCOMPLETE;
    // In `a="1><b c=" d"`, the next quote opens another value.
    const opensAnother = /\s[^\s=]+=$/.test(text.slice(Math.max(at, closing - 256), closing));
    if (closing >= 0 && !opensAnother && /^([ \t\n>]|\/>|\/?$)/.test(text.slice(closing + 1, closing + 3)))
      return true;
  }
  input.checkSize("an attribute value", from, at);
  input.pos = at;
  const error = lessThanInValue(input.entity);
  if (!repairs) error.message += advice("reads it as text if the quote is closed");
  throw error;
}

/** [25] Eq, and the quote after it. */
function findOpeningQuote(input: Input, nameEnd: number): number {
  const equals = input.skipSpace(nameEnd);
  if (input.bytes[equals] !== EQUALS)
    return unexpected(input, equals, "a start tag", '"=" and a quoted value');
  const quote = input.skipSpace(equals + 1);
  const byte = input.bytes[quote];
  return byte === QUOTE || byte === APOSTROPHE
    ? quote
    : unexpected(input, quote, "a start tag", "a quoted value");
}
