import type { Location } from "./location.ts";
import type { NamespaceMap } from "./namespaces.ts";
import type { DocType } from "./receiver.ts";
import type { StartTag } from "./tag.ts";

// What a parser with `preserve` tells a serializer with `preserve`. A filter only has to pass locations on.
//
// Source text is Unicode, with its line ends as they were. Where bytes of a legacy encoding are not those that
// its encoder would choose, a mark for the encoder stands before them: U+FFFF, some ASCII, and U+FFFE.

/** Writes source text back in the encoding that it was read from. */
export interface SourceEncoder {
  has(character: string): boolean;
  /** Takes one piece after another, cut anywhere but inside a surrogate pair. */
  encode(text: string, isLast: boolean): Uint8Array;
}

/** How a document was written, as a whole. */
export interface SourceDocument {
  /** In lower case; `undefined` if the input was a string. */
  readonly encoding: string | undefined;
  /** The byte-order mark and the XML declaration, as far as it has them. */
  readonly head: string;
  /** The white space after those, and that at its end, each once it has been read. */
  readonly gap: string;
  readonly lastGap: string;
  /** The numbers of its first token and, once that is read, of its last. */
  readonly firstIndex: number;
  readonly lastIndex: number;
  /** The same for all the documents of one input. */
  readonly input: object;
  readonly docType: DocType | undefined;
  /** The attributes that the DTD gives to an element of this name if it lacks them. */
  defaultsOf(element: string): readonly string[];
  /** Whether the DTD gives an attribute a type under which the spaces of its value collapse. */
  collapsesSpace(element: string, attribute: string): boolean;
  /** There is none for UTF-8. */
  createEncoder(): SourceEncoder | undefined;
}

/** The events that references to entities with markup have stood for. */
export interface SourceExpansion {
  /** The `index` of the first. */
  readonly first: number;
  /** The references themselves, with the `index` of the last event. It is there by the next event after that. */
  readonly whole: SourceText | undefined;
}

/** How one token was written. It is its own location. */
export interface SourceText extends Location {
  readonly document: SourceDocument;
  readonly kind:
    | "start-tag"
    | "end-tag"
    | "text"
    | "comment"
    | "processing-instruction"
    | "reference"
    | "doctype";
  /** Tokens that were neighbours have consecutive numbers. */
  readonly index: number;
  /** What the event carried: a tag, a DOCTYPE, text, an entity's name, or a target, a space and its data. */
  readonly value: StartTag | DocType | string;
  /** Its UTF-8 is `bytes` from `start` to `end`. From `lead` on stands what came before it and made no event. */
  readonly bytes: Uint8Array;
  readonly lead: number;
  readonly start: number;
  readonly end: number;
  /** The last line end up to here, or else the next. */
  readonly lineEnd: string;
  /** For text, whether it is in a CDATA section, and which of that section's delimiters it includes. */
  readonly section: "whole" | "start" | "middle" | "end" | undefined;
  /** For a start tag, the bindings in scope around it; and its end, once that is read, which `<a/>` has too. */
  readonly outer: NamespaceMap | undefined;
  readonly closing: SourceText | undefined;
  /** For markup, the text right after it, once that is read. */
  readonly nextText: SourceText | undefined;
  /** Outside the root element, the white space before it; and that after it, once that is read. */
  readonly gapBefore: string | undefined;
  readonly gapAfter: string | undefined;
  /** Inside an entity with markup, where it has no bytes of its own. */
  readonly expansion: SourceExpansion | undefined;
  /** The token as it was written. */
  toString(): string;
}
