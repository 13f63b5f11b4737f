/** An element that lies deeper in a run than this ends it. */
export const MAX_DEPTH = 64;

/**
 * What a search has found. It stops at the first token that it cannot pass. The elements that it is in by then must
 * come as events too, so it notes for each level what it passed there, with 0 for the element in which it began.
 */
export class Levels {
  /** The level at which it stopped. */
  depth = 0;
  /** For each level: where its run starts and ends, and where the token starts that the full parser must read. */
  readonly starts: Int32Array = new Int32Array(MAX_DEPTH + 1);
  readonly ends: Int32Array = new Int32Array(MAX_DEPTH + 1);
  readonly nextTokens: Int32Array = new Int32Array(MAX_DEPTH + 1);
  /** 1 for a level that has shown text, which a copier does not take outside the elements of a run. */
  readonly hasText: Uint8Array = new Uint8Array(MAX_DEPTH + 1);
}
