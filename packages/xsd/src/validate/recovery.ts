import type { ChildSymbol, ContentModel, ContentState } from "../content/content-model.ts";
import { findRoute, type Route, successors } from "./routes.ts";

/** Once so many children have fitted, the mistake lies behind. */
const CHILDREN_TO_FORGET = 64;
const MAX_READINGS = 32;

/**
 * Keeps one mistake from being reported again at each child after it. It follows every reading of the mistake at once:
 * that a child was too many, stood for another, came after a gap, or came late.
 */
export class Recovery {
  readonly #model: ContentModel;
  /** The likeliest first. */
  #states: ContentState[];
  /** A child that is moved is missing in one place and misplaced in another, but one mistake. */
  readonly #missing = new Set<ChildSymbol | undefined>();
  readonly #misplaced = new Set<ChildSymbol>();
  /** The child that has come too often, as long as more of it follow. */
  #surplus: ChildSymbol | undefined;
  /** In an `all` group, each unknown child may have stood for any that is missing. */
  #unknown = 0;
  #fitted = 0;

  constructor(model: ContentModel, state: ContentState) {
    this.#model = model;
    this.#states = [state];
  }

  get state(): ContentState {
    return this.#states[0];
  }

  get isOver(): boolean {
    return this.#fitted >= CHILDREN_TO_FORGET && this.#surplus === undefined && !this.#model.isUnordered;
  }

  /** Tells whether the child fits some reading. */
  step(symbol: ChildSymbol): boolean {
    if (symbol !== this.#surplus) this.#surplus = undefined;
    const next = this.#states.flatMap((state) => this.#after(state, symbol) ?? []);
    if (next.length === 0) return false;
    this.#states = [...new Set(next)];
    this.#missing.delete(symbol);
    this.#misplaced.delete(symbol);
    this.#fitted++;
    return true;
  }

  /** Whether the content may end here, or lacks only what has been reported. */
  mayEnd(): boolean {
    if (this.#states.some((state) => state.isFinal)) return true;
    if (!this.#model.isUnordered)
      return this.#closeGap((state) => (state.isFinal ? state : null)) !== undefined;
    return (findRoute(this.#model, this.state, undefined) as Route).rest.length < this.#unknown;
  }

  /**
   * Goes on past a child that does not fit, and tells whether that is a new mistake.
   * @param route What is missing before it, if that can be why.
   */
  pass(symbol: ChildSymbol, route: Route | undefined): boolean {
    const model = this.#model;
    const isDeclared = symbol.declarations.size > 0;
    if (!isDeclared) this.#unknown++;
    if (symbol === this.#surplus) return false;
    const resumed = this.#closeGap((state) => this.#after(state, symbol));
    if (resumed) {
      this.#states = [resumed];
      return false;
    }
    const isNew = !(isDeclared && this.#missing.delete(symbol));
    if (isNew && route)
      for (const leaf of [...route.first, ...route.rest]) this.#missing.add(model.sampleOf(leaf));
    if (isNew && isDeclared) this.#misplaced.add(symbol);
    if (isDeclared && !route) this.#surplus = symbol;
    this.#fitted = 0;
    if (model.isUnordered) return isNew;
    const late = isDeclared ? findRoute(model, model.automaton.start, symbol) : undefined;
    const [afterGap, afterLate] = [route, late].map((way) => (way && this.#after(way.end, symbol)) ?? []);
    // What is required comes last among what is expected.
    const replaced = successors(model, this.state, MAX_READINGS / 2).map(([, state]) => state);
    const earlier = this.#states.slice(0, MAX_READINGS / 2);
    this.#states = [...new Set([afterGap, earlier, afterLate, replaced].flat())];
    return isNew;
  }

  #after(state: ContentState, symbol: ChildSymbol): ContentState | null {
    return this.#model.automaton.step(state, symbol.number);
  }

  /** Where `proceed` leads if a child that has been called misplaced is put here. That excuses one gap. */
  #closeGap(proceed: (state: ContentState) => ContentState | null): ContentState | undefined {
    for (const symbol of this.#misplaced) {
      for (const state of this.#states) {
        const filled = this.#after(state, symbol);
        const next = filled && proceed(filled);
        if (next && this.#misplaced.delete(symbol)) return next;
      }
    }
    return undefined;
  }
}
