import { XmlError } from "@x/receiver-core";
import { compileRegex } from "../evaluate/regex.ts";
import type { PathOptions } from "../options.ts";
import { ANY_NODE, AXES, type Axis, call, constant, type Expression, type Step } from "./expression.ts";
import { Scanner } from "./scanner.ts";
import { converted, functionCall, operation } from "./signatures.ts";
import { ANYWHERE, NAME, NODE_TYPE, readLiteral, readNodeTest, simplified } from "./steps.ts";

/** Brackets, calls and operators inside one another. It keeps every recursion over an expression shallow. */
const MAX_NESTING = 200;
const MAX_STEPS = 200;

/** [21] to [26], from the loosest to the tightest. */
const OPERATORS = [["or"], ["and"], ["=", "!="], ["<=", ">=", "<", ">"], ["+", "-"], ["*", "div", "mod"]];
const NUMBER = /\d+(?:\.\d*)?|\.\d+/y;
const FUNCTION = /([a-zA-Z_][-.\w]*(?::[a-zA-Z_][-.\w]*)?)\s*\(/y;
const AXIS = /([-\w]+)\s*::/y;
const STEP_START = /[@.*\w\x80-\uffff]/y;

/** Reads XPath 1.0. The numbers in brackets are those of its grammar. */
export function readExpression(
  text: string,
  options: PathOptions,
  start: "anywhere" | "context",
): Expression {
  return new Reader(text, options, start === "anywhere").read();
}

class Reader {
  readonly #scanner: Scanner;
  readonly #namespaces: ReadonlyMap<string, string>;
  readonly #variables: ReadonlyMap<string, unknown>;
  /** Whether a relative path starts anywhere, as it does outside the predicates of a path into a stream. */
  #startsAnywhere: boolean;
  #nesting = 0;

  constructor(text: string, { namespaces = {}, variables = {} }: PathOptions, startsAnywhere: boolean) {
    this.#scanner = new Scanner(text);
    this.#namespaces = new Map(Object.entries(namespaces));
    this.#variables = new Map(Object.entries(variables));
    this.#startsAnywhere = startsAnywhere;
  }

  read(): Expression {
    const expression = this.#expression();
    if (this.#scanner.peek() < this.#scanner.text.length) this.#scanner.unexpected("an operator or the end");
    return expression;
  }

  /** [14] Expr */
  #expression(): Expression {
    const outer = this.#nesting;
    this.#nest();
    const expression = this.#binary(0);
    this.#nesting = outer;
    return expression;
  }

  #nest(): void {
    if (++this.#nesting > MAX_NESTING)
      this.#scanner.fail(this.#scanner.peek(), `is nested over the limit of ${MAX_NESTING} deep`);
  }

  #binary(level: number): Expression {
    if (level === OPERATORS.length) return this.#unary();
    const take = (): string | undefined => OPERATORS[level].find((operator) => this.#scanner.take(operator));
    let operands = [this.#binary(level + 1)];
    for (let operator = take(); operator !== undefined; operator = take()) {
      // A chain of "or" or "and" is one list, so it may be of any length.
      if (level > 1) this.#nest();
      const outer = this.#nesting;
      operands.push(this.#binary(level + 1));
      this.#nesting = outer;
      if (level > 1) operands = [operation(operator, operands)];
    }
    if (operands.length === 1) return operands[0];
    return operation(OPERATORS[level][0], operands);
  }

  /** [27] UnaryExpr and [18] UnionExpr */
  #unary(): Expression {
    const scanner = this.#scanner;
    if (scanner.take("-")) {
      this.#nest();
      return operation("negate", [this.#unary()]);
    }
    const start = scanner.peek();
    const first = this.#path();
    if (!scanner.take("|")) return first;
    const operands = [this.#nodes(first, start, "|")];
    do {
      const next = scanner.peek();
      operands.push(this.#nodes(this.#path(), next, "|"));
    } while (scanner.take("|"));
    return { kind: "union", type: "nodes", operands };
  }

  /** [19] PathExpr and [1] LocationPath */
  #path(): Expression {
    const scanner = this.#scanner;
    const from = scanner.peek();
    if (scanner.take("//")) return this.#steps("root", [ANYWHERE]);
    if (scanner.take("/")) {
      return scanner.look(STEP_START)
        ? this.#steps("root", [])
        : { kind: "path", type: "nodes", start: "root", steps: [] };
    }
    let primary = this.#primary();
    if (primary === undefined) {
      if (!scanner.look(STEP_START)) scanner.unexpected("a path or a value");
      const isAnywhere = this.#startsAnywhere && !scanner.look(/\.(?!\s*[./])/y);
      return isAnywhere ? this.#steps("root", [ANYWHERE]) : this.#steps("context", []);
    }
    const predicates = this.#predicates();
    if (predicates.length > 0) {
      const input = this.#nodes(primary, from, "[");
      primary = { kind: "filter", type: "nodes", input, predicates, text: scanner.since(from) };
    }
    const isDeep = scanner.take("//");
    if (!isDeep && !scanner.take("/")) return primary;
    return this.#steps(this.#nodes(primary, from, "/"), isDeep ? [ANYWHERE] : []);
  }

  /** [3] RelativeLocationPath */
  #steps(start: "root" | "context" | Expression, steps: Step[]): Expression {
    const scanner = this.#scanner;
    for (let count = 1; ; count++) {
      if (count > MAX_STEPS)
        scanner.fail(scanner.peek(), `has over the limit of ${MAX_STEPS} steps in a row`);
      steps.push(this.#step());
      if (scanner.take("//")) steps.push(ANYWHERE);
      else if (!scanner.take("/")) return { kind: "path", type: "nodes", start, steps: simplified(steps) };
    }
  }

  /** [4] Step */
  #step(): Step {
    const scanner = this.#scanner;
    const from = scanner.peek();
    const dots = scanner.match(/\.\.?/y)?.[0];
    const axis = dots === undefined ? this.#axis() : dots === "." ? "self" : "parent";
    const test = dots === undefined ? readNodeTest(scanner, axis, this.#namespaces) : ANY_NODE;
    if (scanner.look(/\(/y))
      scanner.fail(from, "calls a function as a step; write it around the path, as in name(a/b)");
    return { axis, test, predicates: this.#predicates(), text: scanner.since(from) };
  }

  /** [5] AxisSpecifier */
  #axis(): Axis {
    const scanner = this.#scanner;
    if (scanner.take("@")) return "attribute";
    const from = scanner.peek();
    const name = scanner.match(AXIS)?.[1] ?? "child";
    return (
      AXES.find((axis) => axis === name) ??
      scanner.fail(from, `has the axis "${name}", which is none of ${AXES.join(", ")}`)
    );
  }

  /** [8] Predicate, any number of them. */
  #predicates(): Expression[] {
    const predicates: Expression[] = [];
    const outer = this.#startsAnywhere;
    this.#startsAnywhere = false;
    while (this.#scanner.take("[")) {
      const test = this.#expression();
      predicates.push(
        test.type === "number"
          ? operation("=", [call("number", "position"), test])
          : converted(test, "boolean"),
      );
      this.#scanner.expect("]");
    }
    this.#startsAnywhere = outer;
    return predicates;
  }

  /** [15] PrimaryExpr, if one comes next. */
  #primary(): Expression | undefined {
    const scanner = this.#scanner;
    const from = scanner.peek();
    const literal = readLiteral(scanner) ?? (scanner.look(NUMBER) && Number(scanner.match(NUMBER)?.[0]));
    if (literal !== undefined) return constant(literal);
    if (scanner.take("$")) return this.#variable(from);
    if (scanner.take("(")) {
      const inner = this.#expression();
      scanner.expect(")");
      return inner;
    }
    const name = scanner.look(NODE_TYPE) ? undefined : scanner.match(FUNCTION)?.[1];
    return name === undefined ? undefined : this.#call(name, from);
  }

  #variable(from: number): Expression {
    const [name] = this.#scanner.match(NAME) ?? this.#scanner.unexpected("the name of a variable");
    const value = this.#variables.get(name);
    if (typeof value === "string" || typeof value === "number" || typeof value === "boolean")
      return constant(value);
    return this.#scanner.fail(
      from,
      `uses $${name}; give it a string, number or boolean in \`variables\``,
      "XPST0008",
    );
  }

  /** [16] FunctionCall, after its bracket. */
  #call(name: string, from: number): Expression {
    const scanner = this.#scanner;
    const args: Expression[] = [];
    if (!scanner.take(")")) {
      do args.push(this.#expression());
      while (scanner.take(","));
      if (!scanner.take(")")) scanner.unexpected('"," or ")"');
    }
    const result = functionCall(name, args);
    if (typeof result === "string") return scanner.fail(from, result, "XPST0017");
    if (name === "matches" || name === "replace")
      this.#checkRegex(args[1], args[name === "matches" ? 2 : 3], from);
    return result;
  }

  /** A pattern that is written out is refused now, and not at the first record that reaches it. */
  #checkRegex(pattern: Expression, flags: Expression = constant(""), from: number): void {
    try {
      if (pattern.kind === "constant" && flags.kind === "constant")
        compileRegex(`${pattern.value}`, `${flags.value}`);
    } catch (error) {
      if (!(error instanceof XmlError)) throw error;
      this.#scanner.fail(from, `fails: ${error.message}`);
    }
  }

  #nodes(expression: Expression, from: number, operator: string): Expression {
    if (expression.type === "nodes") return expression;
    return this.#scanner.fail(from, `has a ${expression.type} where "${operator}" needs nodes`);
  }
}
