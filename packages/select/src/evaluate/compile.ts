import { type Atom, type Call, type Expression, isComparison } from "../syntax/expression.ts";
import { compareSets, compareWithValue, mirrored } from "./compare.ts";
import { pureFunction } from "./functions.ts";
import type { Node } from "./node.ts";
import { elementsById, hasLanguage, nodeFunction } from "./node-functions.ts";
import {
  type Compiler,
  compileFilter,
  compilePath,
  compileUnion,
  fromList,
  type NodeSet,
} from "./node-sets.ts";
import type { Evaluate } from "./run.ts";
import type { Test } from "./steps.ts";

/** Gives the value of some parts of an expression, which have been worked out in another way. */
export type Substitutes = ReadonlyMap<Expression, () => Atom | readonly Node[]>;

/** Turns expressions into closures. Types are known beforehand, so none of them has to ask. */
export class Evaluator implements Compiler {
  readonly #substitutes: Substitutes | undefined;

  constructor(substitutes?: Substitutes) {
    this.#substitutes = substitutes;
  }

  readonly test = (expression: Expression): Test => this.value(expression) as Test;

  nodes(expression: Expression): NodeSet {
    const substitute = this.#substitutes?.get(expression);
    if (substitute) return fromList(substitute as () => readonly Node[]);
    if (expression.kind === "path") return compilePath(expression, this);
    if (expression.kind === "union") return compileUnion(expression, this);
    if (expression.kind === "filter") return compileFilter(expression, this);
    // The one function that gives nodes is id().
    const list = this.value((expression as Call).args[0]);
    return fromList((node, run) => elementsById(list(node, run) as string, run));
  }

  /** For an expression that does not give nodes. */
  value(expression: Expression): Evaluate<Atom> {
    const substitute = this.#substitutes?.get(expression);
    if (substitute) return substitute as () => Atom;
    if (expression.kind === "constant") return () => expression.value;
    const { name, args } = expression as Call;
    if (args.some(({ type }) => type === "nodes")) return this.#onNodes(name, args);
    const values = args.map((argument) => this.value(argument));
    const [first, second] = values;
    if (name === "position") return (_, run) => run.position;
    if (name === "last") return (_, run) => run.size;
    if (name === "lang") return (node, run) => hasLanguage(node, first(node, run) as string, run);
    if (name === "or") return (node, run) => values.some((value) => value(node, run));
    if (name === "and") return (node, run) => values.every((value) => value(node, run));
    const apply = pureFunction(name) as (...values: Atom[]) => Atom;
    if (values.length === 1) return (node, run) => apply(first(node, run));
    if (values.length === 2 && name !== "matches")
      return (node, run) => apply(first(node, run), second(node, run));
    return (node, run) => {
      const given = values.map((value) => value(node, run));
      // A pattern that was read from an unfinished node must not fail the job.
      return run.blockedOn ? "" : apply(...given);
    };
  }

  #onNodes(name: string, [left, right]: readonly Expression[]): Evaluate<Atom> {
    if (!isComparison(name)) return nodeFunction(name, this.nodes(left), right && this.value(right));
    if (right.type !== "nodes") return compareWithValue(name, this.nodes(left), this.value(right));
    if (left.type !== "nodes") return compareWithValue(mirrored(name), this.nodes(right), this.value(left));
    return compareSets(name, this.nodes(left), this.nodes(right));
  }
}
