import { passes, uniform } from "../evaluate/axes.ts";
import type { Node } from "../evaluate/node.ts";
import {
  ANY_NODE,
  type Expression,
  isCall,
  lastPositionOf,
  type NodeTest,
  type Step,
} from "../syntax/expression.ts";

/** What is known, before any input, of the nodes that a part of an expression gives. */
export interface Place {
  /** How many steps up still lead to nodes that have not gone by; `BEHIND` if these may have. */
  readonly depth: number;
  /** Tests that they pass, that their parents pass, and so on up. */
  readonly lineage: readonly NodeTest[];
}

export const BEHIND = -1;
export const DOCUMENT: NodeTest = { kind: "document" };

interface Rule {
  readonly test: NodeTest;
  readonly parent: NodeTest;
  /** How many of the latest are needed. */
  readonly window: number;
  readonly blame: string;
}

/** The functions that read no text from their nodes. */
export const TEXTLESS: RegExp = /^(count|boolean|name|local-name|namespace-uri)$/;

/**
 * Decides what must be held after it has gone by. What lies ahead needs no rule, since evaluation waits for it,
 * and nor do ancestors and their attributes.
 */
export class Retention {
  /** Nodes that stay in their parents. */
  readonly #children: Rule[] = [];
  /** Nodes from which nothing is cut. */
  readonly #wholes: Rule[] = [];
  keepsLeaves = false;

  get isEmpty(): boolean {
    return this.#children.length + this.#wholes.length === 0;
  }

  /**
   * Notes what evaluating `expression` at `place` looks back at, and tells where its nodes are.
   * @param blame The step to name if that proves too much.
   */
  note(expression: Expression, place: Place, blame: string, needsText = false): Place {
    switch (expression.kind) {
      case "constant":
        return place;
      case "call":
        for (const argument of expression.args)
          this.note(argument, place, blame, !TEXTLESS.test(expression.name));
        if (!isCall(expression, "id")) return place;
        this.#keepWhole([DOCUMENT], blame);
        return { depth: BEHIND, lineage: [] };
      case "union": {
        const depths = expression.operands.map(
          (operand) => this.note(operand, place, blame, needsText).depth,
        );
        return { depth: depths.reduce((a, b) => Math.min(a, b)), lineage: [] };
      }
      case "filter": {
        const input = this.note(expression.input, place, blame, needsText);
        for (const predicate of expression.predicates) this.note(predicate, input, blame);
        return input;
      }
      default: {
        const { start, steps } = expression;
        let at = start === "root" ? { depth: BEHIND, lineage: [DOCUMENT] } : place;
        if (typeof start === "object") at = this.note(start, place, blame);
        for (const step of steps) at = this.#noteStep(step, at, blame);
        if (needsText && at.depth === BEHIND) this.#keepWhole(at.lineage, blame);
        return at;
      }
    }
  }

  /** The step for whose sake nothing is to be cut from `node`, if there is one. */
  wholeFor(node: Node): string | undefined {
    return this.#wholes.find((rule) => fits(rule, node))?.blame;
  }

  /** The step for whose sake `node` is to stay in its parent, if there is one. */
  keptFor(node: Node): string | undefined {
    return this.#children.find((rule) => fits(rule, node))?.blame;
  }

  /** The earlier sibling that is no longer needed now that `node` is kept, if there is one. */
  displacedBy(node: Node): Node | undefined {
    const [rule, ...others] = this.#children.filter((it) => fits(it, node));
    if (others.length > 0 || rule.window === Infinity) return undefined;
    let left = rule.window;
    for (let earlier = node.previous; earlier !== undefined; earlier = earlier.previous) {
      if (!fits(rule, earlier) || --left > 0) continue;
      const oldest = earlier;
      return this.#children.some((other) => other !== rule && fits(other, oldest)) ? undefined : oldest;
    }
    return undefined;
  }

  #noteStep(step: Step, from: Place, blame: string): Place {
    const { axis, predicates } = step;
    const lineage = lineageAfter(step, from.lineage);
    const depth = depthAfter(step, from.depth);
    if (depth === BEHIND && (axis === "child" || axis.endsWith("-sibling"))) {
      const isNearest = axis === "preceding-sibling" && from.depth !== BEHIND;
      this.#keepChildren(lineage, isNearest ? Math.max(1, lastPositionOf(predicates[0])) : Infinity, blame);
    } else if (depth === BEHIND && axis.startsWith("descendant")) {
      this.#keepWhole(from.lineage, blame);
    } else if (depth === BEHIND && (axis === "following" || axis === "preceding")) {
      this.#keepWhole([DOCUMENT], blame);
    }
    for (const predicate of predicates) this.note(predicate, { depth, lineage }, blame);
    return { depth, lineage };
  }

  #keepChildren([test, parent = ANY_NODE]: readonly NodeTest[], window: number, blame: string): void {
    const rule = { test: uniform(test), parent: uniform(parent), window, blame };
    const twin = this.#children.findIndex(
      (it) => JSON.stringify([it.test, it.parent]) === JSON.stringify([rule.test, rule.parent]),
    );
    if (twin < 0) this.#children.push(rule);
    else if (window > this.#children[twin].window) this.#children[twin] = rule;
    this.keepsLeaves ||= test.kind !== "element";
  }

  #keepWhole([test = ANY_NODE, parent = ANY_NODE]: readonly NodeTest[], blame: string): void {
    if (test.kind === undefined || test.kind === "element" || test.kind === "document")
      this.#wholes.push({ test: uniform(test), parent: uniform(parent), window: Infinity, blame });
  }
}

function fits({ test, parent }: Rule, node: Node): boolean {
  return (
    passes(test, node) &&
    (node.parent === undefined ? parent.kind === undefined : passes(parent, node.parent))
  );
}

/** The lineage at the start, and after each step. */
export function lineagesAlong(steps: readonly Step[], start: readonly NodeTest[]): (readonly NodeTest[])[] {
  const lineages = [start];
  for (const step of steps) lineages.push(lineageAfter(step, lineages[lineages.length - 1]));
  return lineages;
}

function lineageAfter({ axis, test }: Step, lineage: readonly NodeTest[]): readonly NodeTest[] {
  const narrowed = ([known = ANY_NODE, ...above]: readonly NodeTest[]): NodeTest[] => [
    test.localName !== undefined || known.kind === undefined ? test : known,
    ...above,
  ];
  if (axis === "self") return narrowed(lineage);
  if (axis === "parent") return narrowed(lineage.slice(1));
  if (axis.endsWith("-sibling")) return [test, ...lineage.slice(1)];
  return /^(child|attribute|namespace)$/.test(axis) ? [test, ...lineage] : [test];
}

function depthAfter({ axis }: Step, depth: number): number {
  if (depth === BEHIND || axis.startsWith("ancestor") || axis === "preceding") return BEHIND;
  if (axis === "parent") return depth - 1;
  if (axis === "preceding-sibling") return depth > 0 ? depth : BEHIND;
  if (axis === "following") return 0;
  return /^(child|descendant|attribute|namespace)$/.test(axis) ? depth + 1 : depth;
}
