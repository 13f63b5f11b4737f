import { startTag, type XmlChild, XmlError, type XmlNode } from "@x/receiver-core";
import { Evaluator } from "./evaluate/compile.ts";
import { Node, plainName } from "./evaluate/node.ts";
import { Run } from "./evaluate/run.ts";
import type { ResultOf } from "./inference.ts";
import { toItem } from "./items.ts";
import type { PathOptions } from "./options.ts";
import { readExpression } from "./syntax/reader.ts";

/**
 * Compiles an expression, to be evaluated on nodes. A relative path starts at the node, which is taken to be the
 * one child of its document. Nodes come in document order, and are the tree's own.
 */
export function xpath<const Text extends string>(
  expression: Text,
  options: Omit<PathOptions, "maxRecordSize"> = {},
): (node: XmlNode) => ResultOf<Text> {
  const read = readExpression(expression, options, "context");
  const evaluate = read.type === "nodes" ? new Evaluator().nodes(read).all : new Evaluator().value(read);
  return (item) => {
    const origins = new Map<Node, XmlNode>();
    const context = mirror(item, origins);
    const result = evaluate(context, new Run(context.parent ?? context));
    return (
      typeof result === "object" ? result.map((node) => origins.get(node) ?? toItem(node)) : result
    ) as ResultOf<Text>;
  };
}

/** The same tree with links to parents and siblings. It is built in document order, on a stack of its own. */
function mirror(top: XmlNode, origins: Map<Node, XmlNode>): Node {
  if (typeof top?.kind !== "string" || (top.kind as string) === "atomic")
    throw new XmlError("XML_BAD_CALL", "an expression is evaluated on a node, such as a TreeBuilder gives");
  const root = top.kind === "document" ? undefined : new Node("document", undefined, 0);
  const pending: [XmlNode, Node | undefined][] = [[top, root]];
  let [order, first] = [1, undefined as Node | undefined];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const [item, parent] = next;
    if (item.kind === "text" && item !== top && (item.value === "" || parent?.last?.kind === "text")) {
      // XPath has no empty text, and no two in a row.
      if (item.value !== "" && parent?.last) join(parent.last, item.value, origins);
      continue;
    }
    const node = describe(new Node(item.kind, parent, order++), item);
    if (parent && node.rank === 0) node.link();
    origins.set(node, item);
    first ??= node;
    const children: readonly XmlChild[] = "children" in item ? item.children : [];
    for (let i = children.length - 1; i >= 0; i--) pending.push([children[i], node]);
  }
  return first as Node;
}

function join(text: Node, more: string, origins: Map<Node, XmlNode>): void {
  text.value += more;
  origins.delete(text);
}

function describe(node: Node, item: XmlNode): Node {
  if (item.kind === "element") node.tag = startTag(item.name, item);
  if (item.kind === "attribute" || item.kind === "namespace") node.rank = 1;
  if ("name" in item) node.name = item.name;
  if ("value" in item) node.value = item.value;
  if (item.kind === "namespace") [node.name, node.value] = [plainName(item.prefix), item.uri];
  if (item.kind === "processing-instruction") [node.name, node.value] = [plainName(item.target), item.data];
  return node;
}
