import type { ChildSymbol, ContentModel, ContentState, Leaf } from "../content/content-model.ts";
import { findRoute, type Route, successors } from "./routes.ts";

/** Once so many children have fitted, the mistake lies behind. */
const CHILDREN_TO_FORGET = 64;
const MAX_READINGS = 64;

/**
 * Keeps one mistake from being reported again at each child after it. It follows every reading of the mistake at once:
 * that a child was too many, stood for another, came after a gap, or came late.
 */
export class Recovery {
  readonly #model: ContentModel;
  /** The likeliest first. */
  #states: ContentState[];
  /** The children that have been called missing or misplaced. A child that is moved is both, but one mistake. */
  readonly #blamed = new Set<ChildSymbol | undefined>();
  #fitted = 0;

  constructor(model: ContentModel, state: ContentState) {
    this.#model = model;
    this.#states = [state];
  }

  get state(): ContentState {
    return this.#states[0];
  }

  get isOver(): boolean {
    return this.#fitted >= CHILDREN_TO_FORGET;
  }

  /** Tells whether the child fits some reading. */
  step(symbol: ChildSymbol): boolean {
    const next = this.#states.flatMap((state) => this.#model.automaton.step(state, symbol.number) ?? []);
    if (next.length === 0) return false;
    this.#states = [...new Set(next)];
    this.#fitted++;
    return true;
  }

  /** Whether the content may end here, or lacks only what has been reported. */
  get mayEnd(): boolean {
    return this.#states.some(
      (state) => state.isFinal || this.#isBlamed(findRoute(this.#model, state, undefined)),
    );
  }

  /**
   * Goes on past a child that does not fit, and tells whether that is a new mistake.
   * @param route What is missing before it, if that can be why.
   */
  pass(symbol: ChildSymbol, route: Route | undefined): boolean {
    const model = this.#model;
    const { start } = model.automaton;
    const isDeclared = symbol.declarations.size > 0;
    const isEcho =
      isDeclared &&
      (this.#blamed.delete(symbol) ||
        this.#states.some((state) => this.#isBlamed(findRoute(model, state, symbol))));
    if (!isEcho)
      for (const leaf of route ? [...route.first, ...route.rest] : []) this.#blamed.add(model.sampleOf(leaf));
    if (!isEcho && isDeclared) this.#blamed.add(symbol);
    const after = (way: Route | undefined): ContentState[] => {
      const state = way && model.automaton.step(way.end, symbol.number);
      return state ? [state] : [];
    };
    const late = isDeclared ? after(findRoute(model, start, symbol)) : [];
    const replaced = successors(model, this.state).map(([, state]) => state);
    this.#states = [...new Set([...after(route), ...this.#states, ...late, ...replaced])].slice(
      0,
      MAX_READINGS,
    );
    this.#fitted = 0;
    return !isEcho;
  }

  #isBlamed(route: Route | undefined): boolean {
    const isBlamed = (leaf: Leaf): boolean => this.#blamed.has(this.#model.sampleOf(leaf));
    return route?.first.some(isBlamed) === true && route.rest.every(isBlamed);
  }
}
