import { ReceiverOption } from "@x/receiver-core";
import {
  APOSTROPHE,
  CLOSE_BRACKET,
  GREATER_THAN,
  LESS_THAN,
  OPEN_BRACKET,
  QUOTE,
  utf8Length,
} from "../input/bytes.ts";
import { INCOMPLETE, type Input } from "../input/input.ts";
import { decodeRange } from "../input/utf8.ts";
import { adviseOnDoctype, isFlaw, skipDoctype } from "../repair/doctype.ts";
import { unadvised } from "../repair/repairs.ts";
import type { Context } from "../scan/context.ts";
import { placeIn } from "../scan/placed.ts";
import { DoctypeReader, type Prolog } from "./doctype-reader.ts";
import { offsetIn } from "./sources.ts";

/**
 * Reads the DOCTYPE at `start` and sends its events. Its size is known before anything is built from it. It yields to wait
 * for the resolver, and the input stays as it is meanwhile.
 */
export function* readDoctype(context: Context, input: Input, start: number): Generator<void, number> {
  const { repairs, limits, expanded } = context;
  let end = findEnd(input, start);
  if (end === INCOMPLETE) {
    const isTooLong = repairs !== undefined && input.end - start > limits.maxTokenSize;
    if (!input.isFinal && !isTooLong) return input.needMore("the DOCTYPE", start);
    // Read what there is, to name the quote or bracket that is to blame.
    end = input.end;
  }
  // A stray quote can make it seem too long, which a flaw before the limit then shows.
  const isCapped = repairs !== undefined && end - start > limits.maxTokenSize;
  if (!isCapped) input.checkSize("the DOCTYPE", start, end);
  const location = input.locate(start);
  const decode = (): string => decodeRange(input, start, Math.min(end, start + limits.maxTokenSize));
  const text = repairs ? repairs.quietly(decode) : decode();
  const reader = new DoctypeReader(context, text, location, end);
  let prolog: Prolog;
  try {
    prolog = yield* reader.read();
  } catch (error) {
    const { file, index } = reader.sources.place;
    if (file !== undefined) placeIn(error, file.open(undefined, limits), offsetIn(file, index));
    else input.pos = start + utf8Length(text.slice(0, index));
    // The DOCTYPE is not to blame, so it is never skipped for this.
    if (reader.sources.isOutside) throw unadvised(error);
    if (isCapped && isFlaw(error) && error.code === "XML_TRUNCATED")
      input.checkSize("the DOCTYPE", start, end);
    adviseOnDoctype(error, text);
    if (!repairs || !isFlaw(error)) throw error;
    context.expanded = expanded;
    return skipDoctype(context, repairs, start, error);
  }
  if (repairs) decode();
  input.tokenEnd = end;
  context.receiver.docType(prolog.docType, location, ReceiverOption.CHECKED);
  for (const entity of prolog.unparsedEntities) context.receiver.setUnparsedEntity(...entity);
  return end;
}

/** Finds the closing ">", stepping over literals, comments and processing instructions. */
function findEnd({ bytes, text, end }: Input, start: number): number {
  let inSubset = false;
  for (let i = start; i < end; i++) {
    const byte = bytes[i];
    if (byte === QUOTE || byte === APOSTROPHE) i = text.indexOf(text[i], i + 1);
    else if (byte === OPEN_BRACKET || byte === CLOSE_BRACKET) inSubset = byte === OPEN_BRACKET;
    else if (byte === GREATER_THAN && !inSubset) return i + 1;
    else if (byte === LESS_THAN && text[i + 1] === "?") i = text.indexOf("?>", i + 2);
    else if (byte === LESS_THAN && text[i + 2] === "-" && text[i + 3] === "-") i = text.indexOf("-->", i + 4);
    if (i < 0) break;
  }
  return INCOMPLETE;
}
