import { CONTEXT, call, constant, type Expression, isComparison, type Type } from "./expression.ts";

/** The result, and then the parameters: `?` may be left out, `.` is then the context node, and `*` repeats. */
const SIGNATURES: Readonly<Record<string, string>> = {
  last: "number",
  position: "number",
  count: "number nodes",
  id: "nodes any",
  "local-name": "string nodes.",
  "namespace-uri": "string nodes.",
  name: "string nodes.",
  string: "string any.",
  concat: "string string string string*",
  "starts-with": "boolean string string",
  contains: "boolean string string",
  "substring-before": "string string string",
  "substring-after": "string string string",
  substring: "string string number number?",
  "string-length": "number string.",
  "normalize-space": "string string.",
  translate: "string string string string",
  boolean: "boolean any",
  not: "boolean boolean",
  true: "boolean",
  false: "boolean",
  lang: "boolean string",
  number: "number any.",
  sum: "number nodes",
  floor: "number number",
  ceiling: "number number",
  round: "number number",
  "string-join": "string any string?",
  matches: "boolean string string string?",
  replace: "string string string string string?",
  "lower-case": "string string",
  "upper-case": "string string",
  "ends-with": "boolean string string",
};

export function converted(expression: Expression, type: Type): Expression {
  if (expression.type === type) return expression;
  if (type === "number" && expression.type === "nodes")
    return call(type, type, converted(expression, "string"));
  return call(type, type, expression);
}

/** A call with its arguments converted, or else what is wrong with it. */
export function functionCall(name: string, given: readonly Expression[]): Expression | string {
  if (!Object.hasOwn(SIGNATURES, name))
    return `calls ${name}(), which is none of ${Object.keys(SIGNATURES).sort().join(", ")}`;
  const [result, ...parameters] = SIGNATURES[name].split(" ");
  const least = parameters.filter((parameter) => /\w$/.test(parameter)).length;
  const most = parameters.at(-1)?.endsWith("*") ? Infinity : parameters.length;
  if (given.length < least || given.length > most) {
    const range = most === least ? least : `${least} or ${most === Infinity ? "more" : most}`;
    return `gives ${name}() ${given.length} argument${given.length === 1 ? "" : "s"}, but it takes ${range}`;
  }
  const args = given.length === 0 && parameters[0]?.endsWith(".") ? [CONTEXT] : [...given];
  for (const [i, argument] of args.entries()) {
    const type = parameters[Math.min(i, parameters.length - 1)].replace(/\W$/, "");
    if (type === "nodes" && argument.type !== type)
      return `gives ${name}() a ${argument.type}, but it takes nodes`;
    if (type !== "any") args[i] = converted(argument, type as Type);
  }
  if (name === "true" || name === "false") return constant(name === "true");
  if (name === result) return converted(args[0], name as Type);
  if (name === "string-join") return joined(args[0], args[1] ?? constant(""));
  return call(result as Type, name, ...(name === "id" ? [joined(args[0], constant(" "))] : args));
}

function joined(values: Expression, separator: Expression): Expression {
  return values.type === "nodes"
    ? call("string", "string-join", values, separator)
    : converted(values, "string");
}

/** §3.4 and §3.5: an operator with its operands converted. Only a comparison can keep nodes as they are. */
export function operation(operator: string, operands: readonly Expression[]): Expression {
  const all = (type: Type): Expression[] => operands.map((operand) => converted(operand, type));
  if (operator === "or" || operator === "and") return call("boolean", operator, ...all("boolean"));
  if (!isComparison(operator)) return call("number", operator, ...all("number"));
  const types = operands.map(({ type }) => type);
  const isEquality = operator === "=" || operator === "!=";
  if (types.includes("boolean") && (isEquality || types.includes("nodes"))) {
    return call(
      "boolean",
      operator,
      ...all("boolean").map((it) => (isEquality ? it : converted(it, "number"))),
    );
  }
  const type = isEquality && !types.includes("number") ? "string" : "number";
  return call("boolean", operator, ...operands.map((it) => (it.type === "nodes" ? it : converted(it, type))));
}
