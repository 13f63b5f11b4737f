import { XmlError } from "@x/receiver-core";
import { describeCharacter } from "../input/bytes.ts";
import type { Cursor } from "./cursor.ts";

export interface ExternalId {
  readonly publicId: string | undefined;
  readonly systemId: string | undefined;
}

/** [75] ExternalID; with `systemIsOptional`, also [83] PublicID. */
export function readExternalId(cursor: Cursor, systemIsOptional = false): ExternalId {
  if (cursor.take("SYSTEM")) {
    cursor.expectSpace();
    return { publicId: undefined, systemId: cursor.literal("a system identifier") };
  }
  if (!cursor.take("PUBLIC")) cursor.unexpected("SYSTEM or PUBLIC");
  cursor.expectSpace();
  const publicId = readPublicId(cursor);
  const hasSpace = cursor.takeSpace();
  if (systemIsOptional && !cursor.atQuote) return { publicId, systemId: undefined };
  if (!hasSpace) cursor.unexpected("white space and a system identifier");
  return { publicId, systemId: cursor.literal("a system identifier") };
}

/** [12] PubidLiteral, normalised as §4.2.2 asks. */
function readPublicId(cursor: Cursor): string {
  const start = cursor.index + 1;
  const literal = cursor.literal("a public identifier");
  const illegal = literal.search(/[^-\w \r\n'()+,./:=?;!*#@$%]/);
  if (illegal < 0) return literal.replace(/[ \r\n]+/g, " ").trim();
  cursor.index = start + illegal;
  const found = describeCharacter(literal.codePointAt(illegal) as number);
  throw new XmlError("XML_BAD_DTD", `a public identifier cannot hold ${found}`);
}

/** [46] contentspec. It is checked and dropped, since we do not validate. */
export function readContentSpec(cursor: Cursor): void {
  if (cursor.take("EMPTY") || cursor.take("ANY")) return;
  if (!cursor.take("(")) cursor.unexpected('EMPTY, ANY or "("');
  cursor.takeSpace();
  if (cursor.take("#PCDATA")) readMixed(cursor);
  else readChildren(cursor);
}

/** [51] Mixed, after "#PCDATA". */
function readMixed(cursor: Cursor): void {
  const names = readAlternatives(cursor, () => cursor.name());
  if (!cursor.take("*") && names > 0) cursor.unexpected('"*", which mixed content with element names needs');
}

/** `(S? '|' S? item)* S? ')'`, giving the number of items. */
function readAlternatives(cursor: Cursor, readItem: () => void): number {
  for (let count = 0; ; count++) {
    cursor.takeSpace();
    if (cursor.take(")")) return count;
    if (!cursor.take("|")) cursor.unexpected('"|" or ")"');
    cursor.takeSpace();
    readItem();
  }
}

/** [47] children, after its first "(". Groups nest on a stack of our own. */
function readChildren(cursor: Cursor): void {
  const takeOccurrence = (): boolean => cursor.take("?") || cursor.take("*") || cursor.take("+");
  // The separator of each open group, once it has shown one.
  const separators = [""];
  for (;;) {
    for (cursor.takeSpace(); cursor.take("("); cursor.takeSpace()) separators.push("");
    cursor.name();
    takeOccurrence();
    for (cursor.takeSpace(); cursor.take(")"); cursor.takeSpace()) {
      takeOccurrence();
      separators.pop();
      if (separators.length === 0) return;
    }
    const allowed = separators.pop() || "|,";
    const separator = [...allowed].find((candidate) => cursor.take(candidate));
    separators.push(separator ?? cursor.unexpected(`one of "${allowed})"`));
  }
}

// Longer keywords stand before their own prefixes.
const TOKENIZED_TYPES = ["IDREFS", "IDREF", "ID", "ENTITY", "ENTITIES", "NMTOKENS", "NMTOKEN"];

/** [54] AttType. Tells whether it is any but CDATA. */
export function readAttributeType(cursor: Cursor): boolean {
  if (cursor.take("CDATA")) return false;
  if (TOKENIZED_TYPES.some((type) => cursor.take(type))) return true;
  const isNotation = cursor.take("NOTATION");
  if (isNotation) cursor.expectSpace();
  if (!cursor.take("(")) cursor.unexpected(isNotation ? '"("' : "an attribute type, such as CDATA");
  const readItem = (): string => (isNotation ? cursor.name() : cursor.nameToken());
  cursor.takeSpace();
  readItem();
  readAlternatives(cursor, readItem);
  return true;
}
