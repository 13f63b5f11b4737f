import { XmlError } from "@x/receiver-core";
import type { Kind, Node } from "../evaluate/node.ts";
import type { PathOptions } from "../options.ts";
import { matchedParts } from "../stream/listener.ts";
import type { Expression } from "../syntax/expression.ts";
import { readExpression } from "../syntax/reader.ts";
import { shorten } from "../syntax/scanner.ts";

const REMEDY = "but records must be elements; end the path at one, as in a[@k] for a/@k";

/** Refuses a path whose text shows that it gives something other than elements. */
export function refuseOtherPath(path: string, options: PathOptions): void {
  const expression = readExpression(path, options, "anywhere");
  const kind = otherKindOf(expression);
  if (expression.type === "nodes" && kind === undefined) return;
  const given = kind === undefined ? `a ${expression.type}` : `${kind} nodes`;
  throw new XmlError("XPST0003", `the path "${shorten(path)}" gives ${given}, ${REMEDY}`);
}

/** For paths such as `node()`, of which it cannot be known beforehand. */
export function refuseOtherMatch(node: Node): void {
  const other = node.isMatch ? node : matchedParts(node)[0];
  if (other !== undefined && other.kind !== "element")
    throw new XmlError("XPTY0004", `the path matches this ${other.kind} node, ${REMEDY}`);
}

function otherKindOf(expression: Expression): Kind | undefined {
  if (expression.kind === "union") return expression.operands.map(otherKindOf).find(Boolean);
  if (expression.kind === "filter") return otherKindOf(expression.input);
  if (expression.kind !== "path") return undefined;
  const { start, steps } = expression;
  const last = steps.at(-1);
  if (last === undefined) return typeof start === "object" ? otherKindOf(start) : "document";
  if (last.axis === "attribute" || last.axis === "namespace") return last.axis;
  return last.test.kind === "element" ? undefined : last.test.kind;
}
