import { isNCName } from "@x/receiver-core";
import { ANY_NODE, type Axis, isPositional, type NodeTest, type Step } from "./expression.ts";
import type { Scanner } from "./scanner.ts";

export const NAME: RegExp = /(?:Q\{([^{}]*)\}|([-.\w\x80-\uffff]+|\*):(?!:))?([-.\w\x80-\uffff]+|\*)/y;
export const NODE_TYPE: RegExp = /(node|text|comment|processing-instruction)\s*\(/y;
const LITERAL = /'([^']*(?:''[^']*)*)'|"([^"]*(?:""[^"]*)*)"/y;

/** What `//` stands for. */
export const ANYWHERE: Step = { axis: "descendant-or-self", test: ANY_NODE, predicates: [], text: "//" };

/** [29] Literal, in which a doubled quote is one, as in later versions of XPath. */
export function readLiteral(scanner: Scanner): string | undefined {
  const [, single, double] = scanner.match(LITERAL) ?? [];
  if (single === undefined && double === undefined && scanner.look(/['"]/y))
    scanner.fail(scanner.index, "opens a quote that it never closes");
  return single?.replaceAll("''", "'") ?? double?.replaceAll('""', '"');
}

/** [7] NodeTest */
export function readNodeTest(
  scanner: Scanner,
  axis: Axis,
  namespaces: ReadonlyMap<string, string>,
): NodeTest {
  const type = scanner.match(NODE_TYPE)?.[1] as NodeTest["kind"] | "node";
  if (type !== undefined) {
    const localName = type === "processing-instruction" ? readLiteral(scanner) : undefined;
    scanner.expect(")");
    return type === "node" ? ANY_NODE : { kind: type, localName };
  }
  const [whole, braced, prefix, local] = scanner.look(NAME) ?? scanner.unexpected("a name");
  if ([prefix ?? "*", local].some((part) => part !== "*" && !isNCName(part))) scanner.unexpected("a name");
  scanner.index += whole.length;
  const kind = axis === "attribute" || axis === "namespace" ? axis : "element";
  const localName = local === "*" ? undefined : local;
  if (prefix === undefined || prefix === "*")
    return { kind, uri: braced, localName, isBare: kind === "element" && whole === localName };
  const uri = namespaces.get(prefix);
  return uri === undefined ? { kind, prefix, localName } : { kind, uri, localName };
}

/** Equal steps that are quicker to follow: `//b` is one step where positions do not matter, and `.` is none. */
export function simplified(steps: readonly Step[]): Step[] {
  const result: Step[] = [];
  for (const step of steps) {
    if (step.axis === "self" && step.test === ANY_NODE && step.predicates.length === 0) continue;
    const follows = result.at(-1) === ANYWHERE;
    if (follows && step === ANYWHERE) continue;
    if (follows && step.axis === "child" && !step.predicates.some(isPositional)) {
      result.splice(-1, 1, { ...step, axis: "descendant" });
    } else if (follows && step.axis === "attribute") {
      result.splice(-1, 1, { ...ANYWHERE, test: { kind: "element" } }, step);
    } else {
      result.push(step);
    }
  }
  return result;
}
