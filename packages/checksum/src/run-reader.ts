import { AS_ATTRIBUTE, AS_ELEMENT, hashWith, type RunName, RunNames } from "./run-names.ts";
import { compare, type Summer } from "./summer.ts";

const SPACE = 0x20;
const BANG = 0x21;
const AMPERSAND = 0x26;
const HYPHEN = 0x2d;
const SLASH = 0x2f;
const LESS_THAN = 0x3c;
const EQUALS = 0x3d;
const GREATER_THAN = 0x3e;
const OPEN_BRACKET = 0x5b;
const CLOSE_BRACKET = 0x5d;
const PREDEFINED: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

interface WrittenAttribute {
  known: RunName;
  start: number;
  end: number;
  /** Whether its bytes are its value. */
  isPlain: boolean;
}

/** Adds the terms of runs straight from their bytes, which the parser has checked, with no string in between. */
export class RunReader {
  readonly names: RunNames = new RunNames();
  readonly #sortsAttributes: boolean;
  /** For each open element of the run. */
  readonly #nameSizes: number[] = [];
  /** Shaped for V8: they are used again for each tag. */
  readonly #attributes: WrittenAttribute[] = [];

  constructor(sortsAttributes: boolean) {
    this.#sortsAttributes = sortsAttributes;
  }

  /** Tells whether the run had an element. */
  read(summer: Summer, bytes: Uint8Array, start: number, end: number): boolean {
    let hasElement = false;
    for (let pos = start; pos < end; ) {
      if (bytes[pos] !== LESS_THAN) pos = readText(summer, bytes, pos);
      if (isSectionAt(bytes, pos)) {
        const close = afterPair(bytes, pos + "<![CDATA[".length, CLOSE_BRACKET);
        summer.characters(decoder.decode(bytes.subarray(pos + "<![CDATA[".length, close - "]]>".length)));
        pos = close;
      } else if (bytes[pos + 1] === SLASH) {
        summer.endElement();
        for (pos += "</>".length + (this.#nameSizes.pop() as number); bytes[pos - 1] !== GREATER_THAN; )
          pos++;
      } else if (bytes[pos + 1] === BANG) {
        summer.endText();
        pos = afterPair(bytes, pos + "<!--".length, HYPHEN);
      } else {
        hasElement = true;
        pos = this.#readStartTag(summer, bytes, pos + 1);
      }
    }
    return hasElement;
  }

  #readStartTag(summer: Summer, bytes: Uint8Array, start: number): number {
    summer.endText();
    const { terms } = summer;
    let pos = start;
    let hash = AS_ELEMENT;
    for (let byte = bytes[pos]; byte > SPACE && !endsTag(byte); byte = bytes[++pos])
      hash = hashWith(hash, byte);
    const size = pos - start;
    const { localName, uri } = this.names.get(hash);
    terms.addName(localName, uri);
    terms.count();
    if (bytes[pos] <= SPACE) pos = this.#readAttributes(summer, bytes, pos);
    const isEmpty = bytes[pos] === SLASH;
    if (isEmpty) summer.endElement();
    else this.#nameSizes.push(size);
    return isEmpty ? pos + 2 : pos + 1;
  }

  /** Gives the place of the tag's ">" or "/>". */
  #readAttributes({ terms }: Summer, bytes: Uint8Array, from: number): number {
    const attributes = this.#attributes;
    let count = 0;
    let pos = from;
    for (; ; pos++) {
      while (bytes[pos] <= SPACE) pos++;
      if (endsTag(bytes[pos])) break;
      let hash = AS_ATTRIBUTE;
      for (let byte = bytes[pos]; byte > SPACE && byte !== EQUALS; byte = bytes[++pos])
        hash = hashWith(hash, byte);
      while (bytes[pos] <= SPACE || bytes[pos] === EQUALS) pos++;
      const quote = bytes[pos++];
      const start = pos;
      let isPlain = true;
      for (let byte = bytes[pos]; byte !== quote; byte = bytes[++pos])
        isPlain &&= byte >= SPACE && byte !== AMPERSAND;
      const known = this.names.get(hash);
      attributes[count] ??= { known, start: 0, end: 0, isPlain: true };
      const attribute = attributes[count];
      attribute.known = known;
      attribute.start = start;
      attribute.end = pos;
      attribute.isPlain = isPlain;
      // The parser puts no tag into a run that has too many for insertion.
      let i = count++;
      for (; i > 0 && this.#sortsAttributes && compare(attributes[i - 1].known, known) > 0; i--)
        attributes[i] = attributes[i - 1];
      attributes[i] = attribute;
    }
    for (let i = 0; i < count; i++) {
      const { known, start, end, isPlain } = attributes[i];
      terms.addName(known.localName, known.uri);
      terms.begin();
      if (isPlain) terms.extendWithBytes(bytes, start, end);
      else terms.extend(unescaped(decoder.decode(bytes.subarray(start, end)).replace(/[\t\n]/g, " ")));
      terms.finish();
    }
    return pos;
  }
}

function endsTag(byte: number): boolean {
  return byte === GREATER_THAN || byte === SLASH;
}

function isSectionAt(bytes: Uint8Array, pos: number): boolean {
  return bytes[pos + 1] === BANG && bytes[pos + 2] === OPEN_BRACKET;
}

/** The place after the next "]]>" or "-->". */
function afterPair(bytes: Uint8Array, start: number, sign: number): number {
  let pos = start;
  while (bytes[pos] !== sign || bytes[pos + 1] !== sign || bytes[pos + 2] !== GREATER_THAN) pos++;
  return pos + 3;
}

function readText(summer: Summer, bytes: Uint8Array, start: number): number {
  let end = start;
  while (bytes[end] <= SPACE) end++;
  const isBlank = bytes[end] === LESS_THAN;
  let isPlain = !summer.isInText;
  for (let byte = bytes[end]; byte !== LESS_THAN; byte = bytes[++end]) isPlain &&= byte !== AMPERSAND;
  if (!isPlain || isSectionAt(bytes, end)) {
    summer.characters(unescaped(decoder.decode(bytes.subarray(start, end))));
  } else if (!isBlank) {
    const { terms } = summer;
    terms.begin();
    terms.extendWithBytes(bytes, start, end);
    terms.finish();
    terms.count();
  }
  return end;
}

function unescaped(written: string): string {
  return written.replace(/&(#?)(\w+);/g, (_, hash, name) =>
    hash ? String.fromCodePoint(Number(`0${name}`)) : PREDEFINED[name],
  );
}
