/** How to write XML. The encoding is always UTF-8. */
export interface SerializerOptions {
  /** Whether a document starts with an XML declaration. True by default. */
  readonly declaration?: boolean | undefined;
  /** Lay out elements that hold only other elements: `true` for two spaces a level, or their number. */
  readonly indent?: boolean | number | undefined;
  /** How much of an element, in characters, is held back to see whether it holds text. 1 Mi by default. */
  readonly indentLookahead?: number | undefined;
  /** Whether closing ends a stream and aborting destroys it. True, but for standard output and error. */
  readonly end?: boolean | undefined;
}
