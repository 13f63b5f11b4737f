import type { SourceText } from "./source-text.ts";

/**
 * Where a token starts. The parser's locations work out line and column when they are read, so copy one
 * with {@link copyLocation}, not by spreading it.
 */
export interface Location {
  /** The path or URL of the input, if it has one. */
  readonly systemId?: string | undefined;
  /** Counted from 1; 0 when unknown. */
  readonly line: number;
  /** In Unicode characters, counted from 1; 0 when unknown. */
  readonly column: number;
  /** How the token was written, if the parser has `preserve`. `copyLocation` leaves it behind. */
  readonly source?: SourceText | undefined;
}

/** The location of an event that no input produced. */
export const UNKNOWN_LOCATION: Location = /* @__PURE__ */ Object.freeze({ line: 0, column: 0 });

/** A plain copy that holds on to none of the input. */
export function copyLocation({ systemId, line, column }: Location): Location {
  return systemId === undefined ? { line, column } : { systemId, line, column };
}
