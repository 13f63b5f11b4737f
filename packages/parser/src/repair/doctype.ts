import { XmlError } from "@x/receiver-core";
import { INCOMPLETE, type Input } from "../input/input.ts";
import { decodeRange } from "../input/utf8.ts";
import type { Context } from "../scan/context.ts";
import { advice, type Repairs, unadvised } from "./repairs.ts";

/** The end of an internal subset, where no declaration comes next. Quotes are not trusted in a broken one. */
const SUBSET_END = /(?<!\])\][ \t\n]*>(?=[ \t\n]*<(?!![A-Z[]))/g;
const ENTITY = /<!ENTITY[ \t\n]+([^ \t\n%"'>]+)/g;

/** Whether an error is the DOCTYPE's own flaw, and no limit or failure to read. */
export function isFlaw(error: unknown): error is XmlError {
  return error instanceof XmlError && !error.code.endsWith("_LIMIT");
}

/** Where a DOCTYPE that cannot be read ends. */
function endOfBroken({ text, end }: Input, start: number): number {
  const first = start + text.slice(start).search(/[[>]|$/);
  if (text[first] !== "[") return first < end ? first + 1 : INCOMPLETE;
  SUBSET_END.lastIndex = first;
  // What follows it must have come too, or the answer would depend on where the input was cut.
  const isFound = SUBSET_END.test(text) && text.indexOf("<", SUBSET_END.lastIndex) + 2 < end;
  return isFound ? SUBSET_END.lastIndex : INCOMPLETE;
}

/** Advises skipping a DOCTYPE, unless the text of its entities would be lost. */
export function adviseOnDoctype(error: unknown, doctype: string): void {
  if (!isFlaw(error)) return;
  const isWorthIt = error.code !== "XML_TRUNCATED" && doctype.search(ENTITY) < 0;
  unadvised(error).message += isWorthIt ? advice("skips the DOCTYPE") : "";
}

/** Skips a DOCTYPE with this flaw and tells where it ends, if it is known yet. Without an end it is refused. */
export function skipDoctype(context: Context, repairs: Repairs, start: number, flaw: XmlError): number {
  const { input } = context.buffer;
  const end = endOfBroken(input, start);
  if (end === INCOMPLETE && input.isFinal) throw unadvised(flaw);
  input.pos = start;
  context.dtd.clear();
  if (end === INCOMPLETE) return input.needMore("the DOCTYPE", start);
  const text = repairs.quietly(() => decodeRange(input, start, end));
  context.dtd.skippedEntities = new Set(Array.from(text.matchAll(ENTITY), ([, name]) => name));
  repairs.note(
    "DOCTYPE",
    input,
    start,
    () => `the DOCTYPE is skipped, since it cannot be read: ${unadvised(flaw).message}`,
  );
  context.annotator?.skip(start, end);
  return end;
}
