import { XmlError } from "./error.ts";
import { stringValue } from "./items.ts";

/**
 * What JavaScript code gave as text, as a string. A number, bigint or boolean is its value, and the rest is refused.
 * @param what The place of the text, for the error.
 */
export function asText(value: unknown, what = "text"): string {
  return typeof value === "string" ? value : convert(value, what);
}

function convert(value: unknown, what: string): string {
  if (typeof value === "number" || typeof value === "bigint" || typeof value === "boolean")
    return stringValue(value);
  const found = value == null ? String(value) : `of type ${typeof value}`;
  throw new XmlError("XML_BAD_CALL", `${what} must be a string, but it is ${found}`);
}

/** Whether `text` holds nothing but space, tab, CR and LF. */
export function isWhitespace(text: string): boolean {
  for (let i = 0, { length } = text; i < length; i++) {
    // Shaped for V8: strings have more shapes than it tracks, so it would look `text.charCodeAt` up each time.
    const unit = String.prototype.charCodeAt.call(text, i);
    if (unit !== 0x20 && unit !== 0x0a && unit !== 0x09 && unit !== 0x0d) return false;
  }
  return true;
}

/** Engines copy shorter substrings; longer ones point into the string that they were cut from. */
const SHORTEST_SLICE = 13;

/** An equal string that does not keep its input chunk in memory. Use it on strings kept for long. */
export function copyString(text: string): string {
  // Slicing a concatenation flattens it first, and that is the copy.
  return text.length < SHORTEST_SLICE ? text : ` ${text}`.slice(1);
}
