import type { Expression, Filter, Path, Step, Union } from "../syntax/expression.ts";
import { isReverse, type Walk } from "./axes.ts";
import type { Node } from "./node.ts";
import type { Evaluate, Run } from "./run.ts";
import { CompiledStep, Predicates, sorted, type Test } from "./steps.ts";

/** An expression that gives nodes. */
export interface NodeSet {
  /** In document order, each once. */
  readonly all: Evaluate<readonly Node[]>;
  /** Looks no further than it must, so it can answer before the tree is whole. */
  readonly walk: Walk;
  /** Whether `walk` keeps document order, and visits no node twice. */
  readonly isOrdered: boolean;
}

/** How the parts of a node-set are compiled. */
export interface Compiler {
  nodes(expression: Expression): NodeSet;
  test(expression: Expression): Test;
}

export function fromList(all: Evaluate<readonly Node[]>): NodeSet {
  return { all, walk: (node, run, visit) => all(node, run).some((it) => visit(it, run)), isOrdered: true };
}

function fromWalk(walk: Walk, isOrdered: boolean): NodeSet {
  const all: Evaluate<Node[]> = (node, run) => {
    const found: Node[] = [];
    walk(node, run, (it) => found.push(it) < 0);
    return isOrdered ? found : sorted(found);
  };
  return { all, walk, isOrdered };
}

export function inOrder(set: NodeSet): Walk {
  return set.isOrdered ? set.walk : fromList(set.all).walk;
}

export function compileUnion({ operands }: Union, compiler: Compiler): NodeSet {
  const walks = operands.map((operand) => compiler.nodes(operand).walk);
  return fromWalk((node, run, visit) => walks.some((walk) => walk(node, run, visit)), false);
}

export function compileFilter({ input, predicates }: Filter, compiler: Compiler): NodeSet {
  const [walk, tests] = [inOrder(compiler.nodes(input)), new Predicates(predicates, compiler.test)];
  return fromList((node, run) => tests.apply(walk, node, run));
}

export function compilePath({ start, steps }: Path, compiler: Compiler): NodeSet {
  if (typeof start === "object") return stepwise(compiler.nodes(start).all, compileSteps(steps, compiler));
  const ups = steps.findIndex(
    ({ axis, test, predicates }) => axis !== "parent" || test.kind || predicates.length > 0,
  );
  if (start === "context" && ups <= 0) return relative(steps, compiler);
  if (start === "root") return shared((_, run) => run.root, relative(steps, compiler));
  const ancestor = (node: Node): Node | undefined =>
    steps.slice(0, ups).reduce<Node | undefined>((it) => it?.parent, node);
  return shared(ancestor, relative(steps.slice(ups), compiler));
}

function compileSteps(steps: readonly Step[], compiler: Compiler): CompiledStep[] {
  return steps.map((step) => new CompiledStep(step, new Predicates(step.predicates, compiler.test)));
}

function stepwise(start: Evaluate<readonly Node[]>, steps: readonly CompiledStep[]): NodeSet {
  return fromList((node, run) => steps.reduce((nodes, step) => step.from(nodes, run), start(node, run)));
}

/** Longer chains are taken a step at a time, to keep the call stack short. */
const MAX_CHAINED = 8;

function relative(steps: readonly Step[], compiler: Compiler): NodeSet {
  const compiled = compileSteps(steps, compiler);
  // Each node has one parent, so after the one step that leaves the family these cannot reach a node twice.
  const isNarrow = ({ axis }: Step): boolean => /^(child|attribute|namespace|self)$/.test(axis);
  const wide = steps.filter((step) => !isNarrow(step));
  const first = wide[0]?.axis ?? "self";
  const isChain =
    wide.length <= 1 && (first === "self" || wide[0] === steps[0] || first.startsWith("descendant"));
  if (!isChain || steps.length > MAX_CHAINED) return stepwise((node) => [node], compiled);
  const walk = compiled.reduceRight<Walk | undefined>(
    (rest, { walk: step }) =>
      rest ? (node, run, visit) => step(node, run, (it) => rest(it, run, visit)) : step,
    undefined,
  );
  // The children of nodes that lie inside one another do not come in document order.
  const mayNest = !/^(self|parent|following-sibling)$/.test(first);
  const goesOn = steps.slice(steps.indexOf(wide[0]) + 1).some(({ axis }) => axis === "child");
  const isOrdered = first === "parent" || !(isReverse(first) || (mayNest && goesOn));
  return fromWalk(walk ?? ((node, run, visit) => visit(node, run)), isOrdered);
}

/** A path that many nodes share the start of, as siblings do `../price`. It is followed once for all of them. */
function shared(startOf: (node: Node, run: Run) => Node | undefined, path: NodeSet): NodeSet {
  let known: { readonly start: Node; readonly nodes: readonly Node[] } | undefined;
  const all: Evaluate<readonly Node[]> = (node, run) => {
    const start = startOf(node, run);
    if (start === undefined) return [];
    if (known?.start === start) return known.nodes;
    const nodes = path.all(start, run);
    if (run.blockedOn === undefined) known = { start, nodes };
    return nodes;
  };
  const whole = fromList(all).walk;
  const walk: Walk = (node, run, visit) => {
    const start = startOf(node, run);
    return start === undefined || start.isComplete ? whole(node, run, visit) : path.walk(start, run, visit);
  };
  return { all, walk, isOrdered: path.isOrdered };
}
