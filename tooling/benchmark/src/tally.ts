/** What a consumer has seen. Contenders are compared by it, so none can win by skipping work. */
export class Tally {
  elements = 0;
  /** The lengths of all attribute values and text. */
  characters = 0;
}

/**
 * Reads a document, given as 64 KiB chunks of bytes. One that builds something may leave the tally to a function that
 * it returns, which is not timed.
 */
export type Contender = (chunks: readonly Uint8Array[], tally: Tally) => unknown;

/** Tallies plain objects. Their shapes differ too much to compare more than that the text is there. */
export function tallyStrings(value: unknown, tally: Tally): void {
  if (typeof value === "string") tally.characters += value.replace(/\s/g, "").length;
  else if (typeof value === "object" && value !== null)
    for (const member of Object.values(value)) tallyStrings(member, tally);
}

export const FIELDS = {
  literal: "literal",
  strokes: "misc/stroke_count[1]",
  meaning: "(.//meaning)[1]",
} as const;
