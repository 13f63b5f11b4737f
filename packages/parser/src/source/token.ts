import {
  copyLocation,
  type Location,
  type NamespaceMap,
  type SourceDocument,
  type SourceExpansion,
  type SourceText,
} from "@x/receiver-core";

const decoder = /* @__PURE__ */ new TextDecoder("utf-8", { ignoreBOM: true });
export const NO_BYTES: Uint8Array = /* @__PURE__ */ new Uint8Array();

export function decodeSource(bytes: Uint8Array, start: number, end: number): string {
  return start === end ? "" : decoder.decode(bytes.subarray(start, end));
}

export class Token implements SourceText {
  // Shaped for V8: plain fields set once in the constructor make this the cheapest object to allocate.
  declare readonly document: SourceDocument;
  declare readonly kind: SourceText["kind"];
  declare readonly index: number;
  declare readonly place: Location;
  declare value: SourceText["value"];
  declare bytes: Uint8Array;
  declare lead: number;
  declare start: number;
  declare end: number;
  declare lineEnd: string;
  declare section: SourceText["section"];
  declare outer: NamespaceMap | undefined;
  declare closing: SourceText | undefined;
  declare nextText: SourceText | undefined;
  declare gapBefore: string | undefined;
  declare gapAfter: string | undefined;
  declare expansion: SourceExpansion | undefined;

  constructor(
    document: SourceDocument,
    kind: SourceText["kind"],
    index: number,
    place: Location,
    value: SourceText["value"],
  ) {
    this.document = document;
    this.kind = kind;
    this.index = index;
    this.place = place;
    this.value = value;
    this.bytes = NO_BYTES;
    this.lead = 0;
    this.start = 0;
    this.end = 0;
    this.lineEnd = "\n";
    this.section = undefined;
    this.outer = undefined;
    this.closing = undefined;
    this.nextText = undefined;
    this.gapBefore = undefined;
    this.gapAfter = undefined;
    this.expansion = undefined;
  }

  get source(): SourceText {
    return this;
  }

  get systemId(): string | undefined {
    return this.place.systemId;
  }

  get line(): number {
    return this.place.line;
  }

  get column(): number {
    return this.place.column;
  }

  toString(): string {
    return decodeSource(this.bytes, this.start, this.end).replace(/\uFFFF[^\uFFFE]*\uFFFE/g, "");
  }

  toJSON(): Location {
    return copyLocation(this);
  }
}

Object.defineProperty(Token.prototype, Symbol.for("nodejs.util.inspect.custom"), {
  value: Token.prototype.toJSON,
});
