import type { XmlNode } from "@x/receiver-core";

export type Type = "nodes" | "string" | "number" | "boolean";
export type Atom = string | number | boolean;

export const AXES = [
  "ancestor",
  "ancestor-or-self",
  "attribute",
  "child",
  "descendant",
  "descendant-or-self",
  "following",
  "following-sibling",
  "namespace",
  "parent",
  "preceding",
  "preceding-sibling",
  "self",
] as const;

export type Axis = (typeof AXES)[number];

/** A part that is left out matches anything. */
export interface NodeTest {
  readonly kind?: XmlNode["kind"] | undefined;
  readonly uri?: string | undefined;
  /** A prefix for the document to resolve. */
  readonly prefix?: string | undefined;
  readonly localName?: string | undefined;
  /** Whether it is an element's name that was written with nothing about its namespace. */
  readonly isBare?: boolean;
  /** Whether an element that has no such attribute is taken to have an empty one. */
  readonly creates?: { readonly prefix: string } | undefined;
}

export interface Step {
  readonly axis: Axis;
  readonly test: NodeTest;
  /** Each is a boolean: `[2]` has become `[position() = 2]`. */
  readonly predicates: readonly Expression[];
  /** As it was written, for messages. */
  readonly text: string;
}

export type Comparison = "=" | "!=" | "<" | "<=" | ">" | ">=";

export interface Constant {
  readonly kind: "constant";
  readonly type: Exclude<Type, "nodes">;
  readonly value: Atom;
}

/** A function or an operator. Its arguments have been converted, by further calls, to the types that it takes. */
export interface Call {
  readonly kind: "call";
  readonly type: Type;
  readonly name: string;
  readonly args: readonly Expression[];
}

export interface Path {
  readonly kind: "path";
  readonly type: "nodes";
  readonly start: "root" | "context" | Expression;
  readonly steps: readonly Step[];
}

export interface Filter {
  readonly kind: "filter";
  readonly type: "nodes";
  readonly input: Expression;
  readonly predicates: readonly Expression[];
  readonly text: string;
}

export interface Union {
  readonly kind: "union";
  readonly type: "nodes";
  readonly operands: readonly Expression[];
}

export type Expression = Constant | Call | Path | Filter | Union;

export const ANY_NODE: NodeTest = {};
export const CONTEXT: Path = { kind: "path", type: "nodes", start: "context", steps: [] };

export function constant(value: Atom): Constant {
  return { kind: "constant", type: typeof value as Constant["type"], value };
}

export function call(type: Type, name: string, ...args: Expression[]): Call {
  return { kind: "call", type, name, args };
}

export function isCall(expression: Expression, name: string): expression is Call {
  return expression.kind === "call" && expression.name === name;
}

export function isComparison(name: string): name is Comparison {
  return /^(=|!=|[<>]=?)$/.test(name);
}

/** The parts that are evaluated on the same node as the whole, and so not the predicates. */
export function partsOf(expression: Expression): readonly Expression[] {
  if (expression.kind === "call") return expression.args;
  if (expression.kind === "union") return expression.operands;
  if (expression.kind === "filter") return [expression.input];
  return expression.kind === "path" && typeof expression.start === "object" ? [expression.start] : [];
}

export function usesLast(expression: Expression): boolean {
  return isCall(expression, "last") || partsOf(expression).some(usesLast);
}

/** Whether a predicate depends on where its node stands among the others. */
export function isPositional(expression: Expression): boolean {
  return (
    isCall(expression, "position") || isCall(expression, "last") || partsOf(expression).some(isPositional)
  );
}

/** The last position at which a predicate can hold. */
export function lastPositionOf(predicate: Expression | undefined): number {
  if (predicate?.kind !== "call" || !/^(=|<=?)$/.test(predicate.name)) return Infinity;
  const [left, right] = predicate.args;
  return isCall(left, "position") && right.kind === "constant" && right.type === "number"
    ? (right.value as number) || 0
    : Infinity;
}
