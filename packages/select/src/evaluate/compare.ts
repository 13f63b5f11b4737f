import type { Atom, Comparison } from "../syntax/expression.ts";
import { pureFunction } from "./functions.ts";
import { remembered } from "./node-functions.ts";
import type { NodeSet } from "./node-sets.ts";
import { toNumber } from "./numbers.ts";
import { type Evaluate, textOf } from "./run.ts";

const MIRRORED: Readonly<Record<Comparison, Comparison>> = {
  "=": "=",
  "!=": "!=",
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
};

/** The operator that gives the same answer with its operands swapped. */
export function mirrored(operator: Comparison): Comparison {
  return MIRRORED[operator];
}

type Compare = (a: Atom, b: Atom) => boolean;

/** §3.4: whether any of the nodes compares so with a string or a number. */
export function compareWithValue(
  operator: Comparison,
  { walk }: NodeSet,
  value: Evaluate<Atom>,
): Evaluate<boolean> {
  const compare = pureFunction(operator) as Compare;
  return (node, run) => {
    const other = value(node, run);
    return typeof other === "number"
      ? walk(node, run, (it) => compare(toNumber(textOf(it, run)), other))
      : walk(node, run, (it) => compare(textOf(it, run), other));
  };
}

/** §3.4: whether any pair compares so. Each side is read once, so a join is not quadratic. */
export function compareSets(operator: Comparison, left: NodeSet, right: NodeSet): Evaluate<boolean> {
  if (operator === "=" || operator === "!=") {
    const [leftTexts, rightTexts] = [left, right].map(({ all }): Evaluate<Set<string>> => {
      const texts = remembered((nodes, run) => new Set(nodes.map((it) => textOf(it, run))));
      return (node, run) => texts(all(node, run), run);
    });
    return (node, run) => {
      const [few, many] = [leftTexts(node, run), rightTexts(node, run)].sort((a, b) => a.size - b.size);
      if (operator === "!=") return few.size > 0 && (many.size > 1 || !many.has([...few][0]));
      return [...few].some((text) => many.has(text));
    };
  }
  const compare = pureFunction(operator) as Compare;
  const [low, high] = [
    extreme(left, operator[0] === "<" ? Math.min : Math.max),
    extreme(right, operator[0] === "<" ? Math.max : Math.min),
  ];
  return (node, run) => compare(low(node, run), high(node, run));
}

/** The least or greatest of the nodes that are numbers; NaN if none is. */
function extreme({ all }: NodeSet, pick: (a: number, b: number) => number): Evaluate<number> {
  const find = remembered((nodes, run) => {
    const numbers = nodes.map((it) => toNumber(textOf(it, run))).filter((number) => !Number.isNaN(number));
    return numbers.reduce((best, number) => pick(best, number), numbers[0] ?? Number.NaN);
  });
  return (node, run) => find(all(node, run), run);
}
