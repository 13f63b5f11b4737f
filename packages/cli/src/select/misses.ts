import type { MatchSummary } from "@x/select";
import { explainMatches } from "./matches.ts";

const MAX_NAMES_SHOWN = 50;

/** The inputs in which nothing matched. That is a failure only if it holds for all. */
export class Misses {
  readonly #namesSeen = new Set<string>();
  #count = 0;
  #last: { readonly name: string; readonly summary: MatchSummary } | undefined;

  add(name: string, summary: MatchSummary): void {
    this.#count++;
    this.#last = { name, summary };
    for (const seen of summary.namesSeen)
      if (this.#namesSeen.size < MAX_NAMES_SHOWN) this.#namesSeen.add(seen);
  }

  explain(path: string): void {
    if (this.#last === undefined) return;
    const name = this.#count === 1 ? this.#last.name : `${this.#count} files`;
    explainMatches(name, path, { ...this.#last.summary, namesSeen: [...this.#namesSeen] });
  }
}
