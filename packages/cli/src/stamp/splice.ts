import type { Location } from "@x/receiver-core";

/** A change to the token that starts at a place. */
export interface Edit {
  readonly location: Location;
  /** The length of the token that `text` starts with; 0 if it goes on. */
  measure(text: string): number;
  replace(token: string): string;
}

/** Copies text, and applies edits, which must be in order, at their lines and columns. */
export async function* splice(
  source: AsyncIterable<string>,
  edits: readonly Edit[],
): AsyncGenerator<string, void> {
  const position = new Position();
  let next = 0;
  let held = "";
  let retryAt = 0;
  const apply = function* (): Generator<string> {
    for (; next < edits.length; next++) {
      const start = position.advance(held, edits[next].location);
      yield held.slice(0, start);
      held = held.slice(start);
      const length = held === "" ? 0 : edits[next].measure(held);
      // Measuring a long token again only when it has doubled keeps the work linear.
      retryAt = held.length * 2;
      if (length === 0) return;
      const token = held.slice(0, length);
      yield edits[next].replace(token);
      position.advance(token, undefined);
      held = held.slice(length);
    }
    yield held;
    held = "";
    retryAt = 0;
  };
  for await (const text of source) {
    held += text;
    if (held.length >= retryAt) yield* apply();
  }
  yield* apply();
  if (next < edits.length) throw new Error("the file changed while it was being stamped");
}

/** Counts lines and columns as the parser does. */
class Position {
  #line = 1;
  #column = 1;
  #afterCR = false;

  /** Moves through `text` as far as `goal`, and says at which index it stopped. */
  advance(text: string, goal: Location | undefined): number {
    for (let i = 0; i < text.length; i++) {
      const unit = text.charCodeAt(i);
      const isSecondHalf = (unit === 0x0a && this.#afterCR) || (unit & 0xfc00) === 0xdc00;
      if (!isSecondHalf && this.#line === goal?.line && this.#column === goal.column) return i;
      this.#afterCR = unit === 0x0d;
      if (isSecondHalf) continue;
      const endsLine = unit === 0x0a || unit === 0x0d;
      this.#line += endsLine ? 1 : 0;
      this.#column = endsLine ? 1 : this.#column + 1;
    }
    return text.length;
  }
}
