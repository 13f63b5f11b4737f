import { type Receiver, XmlError } from "@x/receiver-core";
import { GREATER_THAN, isSpace } from "../input/bytes.ts";
import type { Input } from "../input/input.ts";
import { decodeRange, unexpected } from "../input/utf8.ts";
import { advice } from "../repair/repairs.ts";
import { checkTarget } from "./name-rules.ts";

export function doubleHyphen(): XmlError {
  return new XmlError(
    "XML_BAD_COMMENT",
    'a comment cannot hold "--" or end in "-"; put a space between them',
  );
}

/** [15] Comment */
export function readComment(receiver: Receiver, input: Input, start: number): number {
  const from = start + "<!--".length;
  const to = input.text.indexOf("--", from);
  if (to < 0 || to + 2 >= input.end) return input.needMore("a comment", from, 2);
  input.checkSize("a comment", from, to);
  if (input.bytes[to + 2] !== GREATER_THAN) return readHyphenated(receiver, input, start, to);
  const text = decodeRange(input, from, to);
  input.tokenEnd = to + "-->".length;
  receiver.comment(text, input.locate(start), 0);
  return input.tokenEnd;
}

/** A comment with "--" in it. If another starts before its end, that end may be the other's, and nothing is guessed. */
function readHyphenated(receiver: Receiver, input: Input, start: number, hyphens: number): number {
  const { repairs } = input;
  const from = start + "<!--".length;
  const to = repairs ? input.text.indexOf("-->", hyphens) : -1;
  if (repairs && to < 0 && !input.isFinal) return input.needMore("a comment", from, 2);
  const isPlain = to >= 0 && !input.text.slice(from, to + 2).includes("<!--");
  if (!repairs || !isPlain) {
    // A bad character before them is the first error.
    decodeRange(input, from, hyphens);
    input.pos = hyphens;
    const error = doubleHyphen();
    if (!repairs) error.message += advice("does that");
    throw error;
  }
  input.checkSize("a comment", from, to);
  const text = decodeRange(input, from, to).replace(/-(?=-|$)/g, "- ");
  repairs.change(
    "COMMENT",
    input,
    hyphens,
    () => 'a comment cannot hold "--", so a space is put between them',
  );
  input.tokenEnd = to + "-->".length;
  receiver.comment(text, input.locate(start), 0);
  return input.tokenEnd;
}

/** [16] PI */
export function readInstruction(receiver: Receiver, input: Input, start: number): number {
  const what = "a processing instruction";
  const from = start + "<?".length;
  const to = input.text.indexOf("?>", from);
  if (to < 0) return input.needMore(what, from, 1);
  input.checkSize(what, from, to);
  const targetEnd = input.skipName(from);
  if (targetEnd === from) return unexpected(input, from, what, "a name");
  const target = decodeRange(input, from, targetEnd);
  checkTarget(target);
  if (targetEnd < to && !isSpace(input.bytes[targetEnd])) {
    return unexpected(input, targetEnd, what, 'white space or "?>"');
  }
  const data = decodeRange(input, input.skipSpace(targetEnd), to);
  input.tokenEnd = to + "?>".length;
  receiver.processingInstruction(target, data, input.locate(start), 0);
  return input.tokenEnd;
}
