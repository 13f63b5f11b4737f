import { passes, WALKS, type Walk } from "../evaluate/axes.ts";
import type { Node } from "../evaluate/node.ts";
import type { Run } from "../evaluate/run.ts";
import type { Predicates } from "../evaluate/steps.ts";
import type { Transition } from "./transition.ts";

/** Applies predicates that depend on position to nodes as they go by, one at a time. */
export class Positions {
  /** By depth: for each transition, how many nodes have reached each predicate, or else those that pass all. */
  readonly #levels: (Map<Transition, number[] | Set<Node>> | undefined)[] = [];
  /** What has been counted for the current node, to be taken back if that has to wait. */
  #uncommitted: (() => void)[] = [];

  /** Forgets the children at a depth, whose parent has ended. */
  forget(depth: number): void {
    if (depth < this.#levels.length) this.#levels.length = depth;
  }

  settle(isKept: boolean): void {
    if (this.#uncommitted.length === 0) return;
    if (!isKept) for (const undo of this.#uncommitted) undo();
    this.#uncommitted = [];
  }

  admits(transition: Transition, node: Node, depth: number, run: Run): boolean {
    const predicates = transition.predicates as Predicates;
    this.#levels[depth] ??= new Map();
    const level = this.#levels[depth];
    const known = level.get(transition);
    if (known instanceof Set) return known.delete(node) && this.#uncommitted.push(() => known.add(node)) > 0;
    if (transition.needsSize) {
      // This is the first candidate, so those after it are all that there are.
      const walk: Walk = (first, _, visit) =>
        visit(first, run) ||
        WALKS["following-sibling"](first, run, (it) => passes(transition.test, it) && visit(it, run));
      const chosen = new Set(predicates.apply(walk, node, run));
      if (run.blockedOn === undefined) level.set(transition, chosen);
      return run.blockedOn === undefined && this.admits(transition, node, depth, run);
    }
    const counts = known ?? predicates.tests.map(() => 0);
    level.set(transition, counts);
    const isAdmitted = predicates.tests.every((test, i) => {
      run.position = ++counts[i];
      this.#uncommitted.push(() => counts[i]--);
      return test(node, run);
    });
    run.position = 1;
    return isAdmitted;
  }
}
