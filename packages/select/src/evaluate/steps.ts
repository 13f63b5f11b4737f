import { type Expression, isPositional, lastPositionOf, type Step } from "../syntax/expression.ts";
import { isReverse, passes, uniform, type Visit, WALKS, type Walk } from "./axes.ts";
import { missingAttribute } from "./missing.ts";
import { inDocumentOrder, type Node } from "./node.ts";
import type { Evaluate, Run } from "./run.ts";

export type Test = Evaluate<boolean>;

/** Predicates, ready to be applied. */
export class Predicates {
  readonly tests: readonly Test[];
  /** How many lead the list that do not depend on position. */
  readonly #plain: number;
  /** How many nodes that pass those are enough, as two are for `[2]`. */
  readonly enough: number;

  constructor(predicates: readonly Expression[], compile: (predicate: Expression) => Test) {
    const firstPositional = predicates.findIndex(isPositional);
    this.tests = predicates.map(compile);
    this.#plain = firstPositional < 0 ? predicates.length : firstPositional;
    this.enough = lastPositionOf(predicates[this.#plain]);
  }

  get isPositional(): boolean {
    return this.#plain < this.tests.length;
  }

  /** Whether a node passes those that lead the list. */
  admits(node: Node, run: Run): boolean {
    for (let i = 0; i < this.#plain; i++) if (!this.tests[i](node, run)) return false;
    return true;
  }

  /** §2.4: what all of them leave of the nodes that `walk` visits. */
  apply(walk: Walk, start: Node, run: Run): Node[] {
    let nodes: Node[] = [];
    walk(start, run, (node) => this.admits(node, run) && nodes.push(node) >= this.enough);
    const { position, size } = run;
    for (let i = this.#plain; i < this.tests.length; i++) {
      nodes = nodes.filter((node, index, all) => {
        run.position = index + 1;
        run.size = all.length;
        return this.tests[i](node, run);
      });
    }
    run.position = position;
    run.size = size;
    return nodes;
  }
}

/** A location step, ready to be taken. */
export class CompiledStep {
  readonly #step: Step;
  readonly #predicates: Predicates;
  /** Visits what it selects from one node, in the order of its axis. */
  readonly walk: Walk;

  constructor(step: Step, predicates: Predicates) {
    this.#step = step;
    this.#predicates = predicates;
    const tested = testedWalk(step);
    if (predicates.isPositional) {
      this.walk = (node, run, visit) => predicates.apply(tested, node, run).some((kept) => visit(kept, run));
    } else if (step.predicates.length > 0) {
      this.walk = (node, run, visit) =>
        tested(node, run, (it) => predicates.admits(it, run) && visit(it, run));
    } else {
      this.walk = tested;
    }
  }

  /** What it selects from all of `nodes`. Both are in document order. */
  from(nodes: readonly Node[], run: Run): Node[] {
    const { axis, test } = this.#step;
    const found: Node[] = [];
    const collect: Visit = (node) => found.push(node) < 0;
    if (nodes.length > 1 && !this.#predicates.isPositional && !test.creates) {
      // Past a node that an earlier walk has seen lies only more of the same, so the work stays linear.
      const seen = new Set<Node>();
      const visit: Visit = (node) =>
        seen.size === seen.add(node).size ||
        (passes(test, node) && this.#predicates.admits(node, run) && collect(node, run));
      for (const node of isReverse(axis) ? nodes.toReversed() : nodes) WALKS[axis](node, run, visit);
    } else {
      for (const node of nodes) this.walk(node, run, collect);
    }
    if (nodes.length > 1) return sorted(found);
    return isReverse(axis) ? found.reverse() : found;
  }
}

function testedWalk({ axis, test: written }: Step): Walk {
  const [test, walk] = [uniform(written), WALKS[axis]];
  if (test.creates) {
    return (element, run, visit) => {
      const missing = missingAttribute(element, test);
      return missing
        ? visit(missing, run)
        : walk(element, run, (node) => passes(test, node) && visit(node, run));
    };
  }
  if (axis !== "child")
    return (start, run, visit) => walk(start, run, (node) => passes(test, node) && visit(node, run));
  // Shaped for V8: the commonest step makes no closure.
  return (parent, run, visit) => {
    for (let node = parent.first; node !== undefined; node = node.next) {
      if (passes(test, node) && visit(node, run)) return true;
    }
    if (parent.kind !== "text") run.needsEndOf(parent);
    return false;
  };
}

/** In document order, each once. */
export function sorted(nodes: Node[]): Node[] {
  if (nodes.every((node, i) => i === 0 || inDocumentOrder(nodes[i - 1], node) < 0)) return nodes;
  return nodes.sort(inDocumentOrder).filter((node, i) => node !== nodes[i - 1]);
}
