import { passes } from "../evaluate/axes.ts";
import { missingAttribute } from "../evaluate/missing.ts";
import { attributesOf, type Node } from "../evaluate/node.ts";
import type { Run } from "../evaluate/run.ts";
import { Positions } from "./positions.ts";
import type { StateSet, Transition } from "./transition.ts";

/** Follows a path through one document, node by node in order, and marks the matches. */
export class Matcher {
  /** The step that was last taken, which is the one to blame if it has to wait. */
  step = "";
  readonly #start: readonly Transition[];
  readonly #run: Run;
  readonly #onBareName: (localName: string, uri: string) => void;
  readonly #positions = new Positions();
  /** What holds for the next node, and for the children of each node around it. */
  #states: StateSet;
  readonly #outer: StateSet[] = [];
  /** Transitions to whatever follows a node: those whose node is still open, and those that now hold for good. */
  readonly #armed: { readonly node: Node; readonly transition: Transition }[] = [];
  readonly #following = new Set<Transition>();
  /** What the current node has led to. It takes effect only if nothing had to wait. */
  #inside: StateSet;
  #beside: StateSet;
  #found: Node[] = [];
  #toAttributes: Transition[] = [];
  static #visit = 0;

  constructor(
    start: readonly Transition[],
    none: StateSet,
    run: Run,
    onBareName: (localName: string, uri: string) => void,
  ) {
    this.#start = start;
    this.#run = run;
    this.#onBareName = onBareName;
    this.#states = this.#inside = this.#beside = none;
  }

  /** What holds for the next node. */
  get states(): StateSet {
    return this.#states;
  }

  /** Whether an element of that name could lead anywhere, here or further down. */
  mayTake(localName: string): boolean {
    const { list } = this.#states;
    for (let i = 0; i < list.length; i++) {
      const wanted = list[i].test.localName;
      if (wanted === undefined || wanted === localName) return true;
    }
    return false;
  }

  /** Takes the next node. If the run is blocked afterwards, it has had no effect, and must come again. */
  enter(node: Node): void {
    const states = this.#states;
    const { list } = states;
    let isTouched = node.parent === undefined;
    for (let i = 0; i < list.length && !isTouched; i++) isTouched = passes(list[i].test, node);
    if (isTouched) {
      if (!this.#examine(node)) return;
      this.#states = this.#beside;
    }
    if (node.kind === "element" || node.kind === "document") {
      this.#outer.push(this.#states);
      this.#states = isTouched ? this.#inside : states.deep;
    } else if (isTouched) {
      this.#pass(node);
    }
  }

  leave(node: Node): void {
    this.#positions.forget(this.#outer.length);
    this.#states = this.#outer.pop() as StateSet;
    node.isSearched = true;
    if (this.#armed.length + this.#following.size > 0) this.#pass(node);
  }

  #pass(node: Node): void {
    while (this.#armed.at(-1)?.node === node)
      this.#following.add(this.#armed.pop()?.transition as Transition);
    for (const transition of this.#following) this.#states = this.#states.with(transition);
  }

  #examine(node: Node): boolean {
    const armed = this.#armed.length;
    this.#beside = this.#states;
    this.#inside = this.#states.deep;
    Matcher.#visit++;
    if (node.parent === undefined) this.#arrive(this.#start, node);
    for (const transition of this.#states.list) this.#take(transition, node);
    if (this.#toAttributes.length > 0) this.#examineAttributes(node);
    const isDecided = this.#run.blockedOn === undefined;
    this.#positions.settle(isDecided);
    if (!isDecided) this.#armed.length = armed;
    for (let found = this.#found.pop(); found !== undefined; found = this.#found.pop())
      found.isMatch ||= isDecided;
    return isDecided;
  }

  #examineAttributes(element: Node): void {
    const transitions = this.#toAttributes;
    for (const attribute of attributesOf(element)) {
      Matcher.#visit++;
      for (const transition of transitions) this.#take(transition, attribute);
    }
    for (const transition of transitions) {
      const missing = transition.test.creates ? missingAttribute(element, transition.test) : undefined;
      Matcher.#visit++;
      if (missing) this.#take(transition, missing);
    }
    this.#toAttributes = [];
  }

  #take(transition: Transition, node: Node): void {
    const run = this.#run;
    const { test, predicates } = transition;
    if (run.blockedOn !== undefined || !passes(test, node)) return;
    this.step = transition.text;
    if (predicates?.isPositional) {
      const depth = transition.reach === "filter" ? 0 : this.#outer.length;
      if (!this.#positions.admits(transition, node, depth, run)) return;
    } else if (predicates?.admits(node, run) === false) {
      return;
    }
    if (run.blockedOn !== undefined) return;
    if (test.isBare) this.#onBareName(test.localName as string, node.name.uri);
    this.#arrive(transition.next, node);
  }

  /** `node` is one that the steps so far select, and `next` are the steps from it. */
  #arrive(next: readonly Transition[], node: Node): void {
    const isAttribute = node.kind === "attribute";
    for (const transition of next) {
      if (transition.lastVisit === Matcher.#visit || this.#run.blockedOn !== undefined) continue;
      transition.lastVisit = Matcher.#visit;
      switch (transition.reach) {
        case "match":
          this.#found.push(node);
          break;
        case "child":
          if (!isAttribute) this.#inside = this.#inside.with(transition);
          break;
        case "sibling":
          if (!isAttribute) this.#beside = this.#beside.with(transition);
          break;
        case "following":
          if (isAttribute) this.#inside = this.#inside.with(transition);
          this.#armed.push({ node: isAttribute ? (node.parent as Node) : node, transition });
          break;
        case "attribute":
          if (!isAttribute) this.#toAttributes.push(transition);
          break;
        case "tail": {
          this.step = transition.text;
          const found = transition.tail?.(node, this.#run) ?? [];
          // They are marked now: if another step has to wait, the tail will not give them again.
          if (this.#run.blockedOn === undefined) for (const match of found) match.isMatch = true;
          break;
        }
        default:
          this.#take(transition, node);
      }
    }
  }
}
