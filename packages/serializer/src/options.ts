/** How to write XML. The encoding is UTF-8, unless another is preserved. */
export interface SerializerOptions {
  /** Whether a document starts with an XML declaration. True by default. */
  readonly declaration?: boolean | undefined;
  /** Write what no filter has changed with the bytes that it was read with. The parser needs `preserve` too. */
  readonly preserve?: boolean | undefined;
  /** With `preserve`, write UTF-8 whatever was read, and have the declaration say so. */
  readonly encoding?: "utf-8" | undefined;
  /** Outside any document, write a control character as a reference, as in XML 1.1, and do not refuse it. */
  readonly referToControls?: boolean | undefined;
  /** Lay out elements that hold only other elements: `true` for two spaces a level, their number, or a tab. */
  readonly indent?: boolean | number | "tab" | undefined;
  /** Take the white space out of those elements instead. */
  readonly minify?: boolean | undefined;
  /** How much of an element, in characters, is held back to see whether it holds text. 1 Mi by default. */
  readonly indentLookahead?: number | undefined;
  /** Whether closing ends a stream and aborting destroys it. True, but for standard output and error. */
  readonly end?: boolean | undefined;
}
