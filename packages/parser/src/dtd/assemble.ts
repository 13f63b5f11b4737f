import { XmlError } from "@x/receiver-core";
import { type Limits, overLimit } from "../options.ts";
import { TextBuilder } from "../scan/text-builder.ts";
import { Cursor } from "./cursor.ts";
import type { Frame, Place, Sources } from "./sources.ts";

/** A quote, a possible end, or the "%" of a reference, unlike that which declares a parameter entity. */
const SPECIAL = /["'>[]|%(?=[:\w\x80-\uffff])/g;

/** From `start` on, the assembled text is that of `frame` from the index `from`. */
interface Piece {
  readonly start: number;
  readonly frame: Frame;
  readonly from: number;
}

/**
 * §4.4.8: outside the internal subset, a parameter entity may stand for any part of a declaration, or of the head of a
 * conditional section. This reads one up to its ">" or "[", and gives it as one text, so that the grammar needs to know
 * nothing of entities or waiting. It gives `undefined` if a part cannot be read.
 */
export function* assemble(sources: Sources, limits: Limits): Generator<void, Frame | undefined> {
  const text = new TextBuilder();
  const pieces: Piece[] = [];
  let isWhole = true;
  for (;;) {
    const frame = sources.top;
    const { cursor } = frame;
    const from = cursor.index;
    const stop = skipToStop(cursor);
    pieces.push({ start: text.length, frame, from });
    text.add(cursor.text.slice(from, cursor.index));
    if (text.length > limits.maxTokenSize)
      throw new XmlError("XML_TOKEN_LIMIT", overLimit("the size of a declaration", limits, "maxTokenSize"));
    if (stop === ">" || stop === "[") {
      text.add(cursor.text[cursor.index++]);
      break;
    }
    text.add(" ");
    if (cursor.take("%")) isWhole = (yield* sources.follow(true)) && isWhole;
    else if (frame.isInline) sources.pop();
    else cursor.unexpected("the end of the declaration");
  }
  if (!isWhole) return undefined;
  return { cursor: new Cursor(text.take(), undefined, true), placeOf: (index) => placeAmong(pieces, index) };
}

/** Steps over literals to the next ">", "[" or reference, and gives its first character; `undefined` at the end. */
function skipToStop(cursor: Cursor): string | undefined {
  for (;;) {
    SPECIAL.lastIndex = cursor.index;
    cursor.index = SPECIAL.test(cursor.text) ? SPECIAL.lastIndex - 1 : cursor.text.length;
    if (!cursor.atQuote) return cursor.text[cursor.index];
    cursor.literal("a value");
  }
}

function placeAmong(pieces: readonly Piece[], index: number): Place {
  let [low, high] = [0, pieces.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (pieces[middle].start <= index) low = middle;
    else high = middle - 1;
  }
  const { start, frame, from } = pieces[low];
  return frame.placeOf(from + index - start);
}
