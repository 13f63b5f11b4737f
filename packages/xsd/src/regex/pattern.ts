import { Automaton, type State } from "../automaton/automaton.ts";
import { allLeaves, Term } from "../automaton/term.ts";
import type { CharacterSet } from "./character-sets.ts";
import { PatternReader } from "./pattern-reader.ts";

/** The symbols of so many characters beyond ASCII are remembered. */
const MAX_REMEMBERED = 1 << 14;

export type PatternState = State<CharacterSet> | null;

/** The `pattern` facets of one restriction, of which a value must match one. Matching takes linear time. */
export class Pattern {
  readonly sources: string[] = [];
  readonly #branches: Term<CharacterSet>[] = [];
  #automaton: Automaton<CharacterSet> | undefined;
  #sets: CharacterSet[] = [];
  /** Characters that are in the same sets are one symbol. */
  readonly #symbols = new Map<string, number>();
  readonly #samples: number[] = [];
  readonly #asciiSymbols: number[] = new Array(128).fill(-1);
  readonly #otherSymbols = new Map<number, number>();

  /** Throws `BadPattern`. */
  add(source: string): void {
    this.#branches.push(new PatternReader(source).read());
    this.sources.push(source);
  }

  get start(): PatternState {
    if (this.#automaton === undefined) {
      const root = new Term<CharacterSet>("choice", this.#branches);
      this.#sets = [...new Set(allLeaves(root).map(({ leaf }) => leaf as CharacterSet))];
      this.#automaton = new Automaton(root, (set, symbol) => set(this.#samples[symbol]));
    }
    return this.#automaton.start;
  }

  matches(text: string): boolean {
    return this.run(this.start, text)?.isFinal === true;
  }

  /** The state after `text`, which must not end inside a surrogate pair. */
  run(from: PatternState, text: string): PatternState {
    let state = from;
    for (let i = 0, { length } = text; i < length && state !== null; i++) {
      const point = String.prototype.codePointAt.call(text, i) as number;
      if (point > 0xffff) i++;
      let symbol = point < 128 ? this.#asciiSymbols[point] : (this.#otherSymbols.get(point) ?? -1);
      if (symbol < 0) symbol = this.#classify(point);
      state = state.next[symbol] ?? (this.#automaton as Automaton<CharacterSet>).step(state, symbol);
    }
    return state;
  }

  #classify(point: number): number {
    const signature = this.#sets.flatMap((set, i) => (set(point) ? [i] : [])).join();
    const symbol = this.#symbols.get(signature) ?? this.#samples.push(point) - 1;
    this.#symbols.set(signature, symbol);
    if (this.#otherSymbols.size === MAX_REMEMBERED) this.#otherSymbols.clear();
    if (point < 128) this.#asciiSymbols[point] = symbol;
    else this.#otherSymbols.set(point, symbol);
    return symbol;
  }
}
