/** What a consumer has seen. Contenders are compared by it, so none can win by skipping work. */
export class Tally {
  elements = 0;
  /** The lengths of all attribute values and text. */
  characters = 0;
}

/** Reads a document, given as 64 KiB chunks of bytes. */
export type Contender = (chunks: readonly Uint8Array[], tally: Tally) => void;
