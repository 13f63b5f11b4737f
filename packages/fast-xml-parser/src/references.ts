import type { X2jOptions } from "fast-xml-parser";

/** The options that decide which references fast-xml-parser leaves in its values. */
export type ReferenceOptions = Pick<X2jOptions, "processEntities" | "htmlEntities" | "entityDecoder">;

const PREDEFINED: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };
const NUMERIC = /&(#\d+|#x[\da-fA-F]+);/g;
const NUMERIC_OR_PREDEFINED = /&(#\d+|#x[\da-fA-F]+|amp|lt|gt|quot|apos);/g;
// [2] Char
const LEGAL = /[\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u;

/** The nodes of ordered records in which what looks like a reference is text. */
const decodedNodes = /* @__PURE__ */ new WeakSet<object>();

/** Whether fast-xml-parser decodes no reference at all. */
function decodesNothing({ processEntities }: ReferenceOptions): boolean {
  return (typeof processEntities === "object" ? processEntities?.enabled : processEntities) === false;
}

/** Whether it leaves references alone in some elements, or in all. */
export function mayKeepReferences(options: ReferenceOptions): boolean {
  const { allowedTags, tagFilter } = Object(options.processEntities);
  return decodesNothing(options) || Boolean(allowedTags ?? tagFilter);
}

/** Keeps {@link decodeRest} away from an ordered tree whose references an XML parser has decoded. */
export function noteDecoded(tree: unknown): void {
  const pending = [tree];
  while (pending.length > 0) {
    const node = pending.pop();
    if (typeof node !== "object" || node === null || decodedNodes.has(node)) continue;
    decodedNodes.add(node);
    for (const field of Object.values(node)) pending.push(field);
  }
}

/** A value of `node`, with the references decoded that fast-xml-parser leaves under these options. */
export function decodeRest(value: string, node: object, options: ReferenceOptions): string {
  if (decodesNothing(options)) return value.replace(NUMERIC_OR_PREDEFINED, decode);
  const isDecoded = options.htmlEntities || options.entityDecoder || decodedNodes.has(node);
  return isDecoded ? value : value.replace(NUMERIC, decode);
}

function decode(reference: string, name: string): string {
  if (!name.startsWith("#")) return PREDEFINED[name];
  const codePoint = Number(`0${name.slice(1)}`);
  const character = codePoint <= 0x10ffff ? String.fromCodePoint(codePoint) : "";
  return LEGAL.test(character) ? character : reference;
}
