import { passes, uniform, WALKS } from "../evaluate/axes.ts";
import type { Evaluator } from "../evaluate/compile.ts";
import { missingAttribute } from "../evaluate/missing.ts";
import { attributesOf, type Node, namespacesOf } from "../evaluate/node.ts";
import type { Evaluate } from "../evaluate/run.ts";
import { CompiledStep, Predicates } from "../evaluate/steps.ts";
import { ANY_NODE, isPositional, type NodeTest, type Step } from "../syntax/expression.ts";
import { lineagesAlong } from "./retention.ts";

/** The rest of a path, evaluated on the tree from each node that reaches it. It may leave out what it gave before. */
export function compileTail(steps: readonly Step[], evaluator: Evaluator): Evaluate<readonly Node[]> {
  const compiled = steps.map(
    (step) => new CompiledStep(step, new Predicates(step.predicates, evaluator.test)),
  );
  const [{ axis, test, predicates }] = steps;
  if (!/^(parent|ancestor|preceding-sibling)/.test(axis) || predicates.some(isPositional))
    return (node, run) => compiled.reduce((nodes, step) => step.from(nodes, run), [node]);
  // Many nodes lead back to the same ones, and going on from those each time would be quadratic.
  const seen = new WeakSet<Node>();
  const own = new Predicates(predicates, evaluator.test);
  return (node, run) => {
    const fresh: Node[] = [];
    WALKS[axis](node, run, (it) => seen.has(it) || fresh.push(it) < 0);
    const heads = fresh.filter((it) => passes(test, it) && own.admits(it, run)).reverse();
    const found = compiled.slice(1).reduce((nodes, step) => step.from(nodes, run), heads);
    if (run.blockedOn === undefined) for (const it of fresh) seen.add(it);
    return found;
  };
}

/** For a tail that looks back: which nodes it may yet match after they have come, and until when. */
export class LateMatch {
  readonly blame: string;
  readonly #test: NodeTest;
  /** The tail starts no further from a match than inside its ancestor this many levels up. */
  readonly #levels: number;
  /** If it goes up and then only down, the test of the ancestor at which it turns. */
  readonly #turn: NodeTest | undefined;

  constructor(steps: readonly Step[], lineage: readonly NodeTest[], blame: string) {
    this.blame = blame;
    const lineages = lineagesAlong(steps, lineage);
    this.#test = uniform(lineages[steps.length][0] ?? ANY_NODE);
    this.#levels = levelsOf(steps);
    const ups = steps.findIndex(({ axis }) => !/^(parent|ancestor)/.test(axis));
    const goesDown =
      ups > 0 && steps.slice(ups).every(({ axis }) => /^(child|descendant|attribute|self)/.test(axis));
    this.#turn = goesDown ? uniform(lineages[ups][0] ?? ANY_NODE) : undefined;
  }

  /** The node that must have been searched before it is known whether `node`, or a part of it, matches. */
  decidedBy(node: Node): Node | undefined {
    const test = this.#test;
    let candidate: Node | undefined = passes(test, node) ? node : undefined;
    if (test.kind === "attribute") candidate = attributesOf(node).find((it) => passes(test, it));
    if (test.creates) candidate ??= missingAttribute(node, test);
    if (test.kind === "namespace") candidate = namespacesOf(node)[0];
    if (candidate === undefined) return undefined;
    let anchor: Node | undefined;
    for (
      let at: Node | undefined = candidate, up = 0;
      at !== undefined && up <= this.#levels;
      at = at.parent, up++
    ) {
      if (this.#turn === undefined || passes(this.#turn, at)) anchor = at;
    }
    return anchor === candidate ? node : anchor;
  }
}

/** Retraces the steps from a match, and finds how high that can lead. */
function levelsOf(steps: readonly Step[]): number {
  let [level, highest] = [0, 0];
  for (const { axis } of steps.toReversed()) {
    if (/^(descendant|following$|preceding$)/.test(axis)) return Infinity;
    if (axis === "parent" || axis === "ancestor") level--;
    else if (/^(child|attribute|namespace)$/.test(axis)) level++;
    highest = Math.max(highest, axis.endsWith("-sibling") ? level + 1 : level);
  }
  return highest;
}
