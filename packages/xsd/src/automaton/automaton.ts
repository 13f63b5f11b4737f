import { fewestPlaces, follow, type Place } from "./places.ts";
import { allLeaves, type Term } from "./term.ts";

/** So many places are remembered, in all the states of one automaton. Later states are worked out each time. */
const MAX_KEPT = 4096;

export interface State<Leaf> {
  readonly places: readonly Place<Leaf>[];
  /** The leaf that the last symbol matched; the first, if there are several. */
  readonly leaf: Leaf | undefined;
  readonly isFinal: boolean;
  readonly isKept: boolean;
  /** By symbol, as far as it is known. Where there is no way on, it has `null`. */
  readonly next: (State<Leaf> | null | undefined)[];
}

/** A deterministic automaton over small integers, built as far as its input leads. It never backtracks. */
export class Automaton<Leaf> {
  readonly start: State<Leaf>;
  readonly #root: Term<Leaf>;
  readonly #accepts: (leaf: Leaf, symbol: number) => boolean;
  readonly #numbers: Map<Term<Leaf> | undefined, number>;
  readonly #states = new Map<string, State<Leaf>>();
  #kept = 0;

  constructor(root: Term<Leaf>, accepts: (leaf: Leaf, symbol: number) => boolean) {
    this.#root = root;
    this.#accepts = accepts;
    this.#numbers = new Map(allLeaves(root).map((term, number) => [term, number]));
    this.start = this.#stateOf([{ term: undefined, counts: [] }]);
  }

  step(state: State<Leaf>, symbol: number): State<Leaf> | null {
    const known = state.next[symbol];
    if (known !== undefined) return known;
    const places = this.#placesAfter(state, (leaf) => this.#accepts(leaf, symbol));
    const next = places.length === 0 ? null : this.#stateOf(fewestPlaces(places));
    // A link to a state that is not kept would keep it, and all that follow it.
    if (next === null || next.isKept) state.next[symbol] = next;
    return next;
  }

  /** The leaves that can come next. */
  expected(state: State<Leaf>): Leaf[] {
    return [...new Set(this.#placesAfter(state, () => true).map(({ term }) => term?.leaf as Leaf))];
  }

  #placesAfter(state: State<Leaf>, isWanted: (leaf: Leaf) => boolean): Place<Leaf>[] {
    const found: Place<Leaf>[] = [];
    for (const place of state.places) follow(this.#root, place, isWanted, found);
    return found;
  }

  #stateOf(places: Place<Leaf>[]): State<Leaf> {
    const key = places.map(({ term, counts }) => `${this.#numbers.get(term)}:${counts}`).join(" ");
    const known = this.#states.get(key);
    if (known) return known;
    const isFinal = places.some((place) => follow(this.#root, place, () => false, []));
    const isKept = this.#kept < MAX_KEPT + this.#numbers.size;
    const state = { places, leaf: places[0].term?.leaf, isFinal, isKept, next: [] };
    if (isKept) {
      this.#states.set(key, state);
      this.#kept += places.length + (places[0].counts.length >> 3);
    }
    return state;
  }
}
