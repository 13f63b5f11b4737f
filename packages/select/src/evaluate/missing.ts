import type { Expression, NodeTest } from "../syntax/expression.ts";
import { passes } from "./axes.ts";
import { attributesOf, type Node, part } from "./node.ts";

/** Lets each path that ends in `element/@name` also match where that attribute is missing. */
export function creatingAttributes(expression: Expression): Expression {
  if (expression.kind === "union")
    return { ...expression, operands: expression.operands.map(creatingAttributes) };
  if (expression.kind !== "path") return expression;
  const [before, last] = [expression.steps.at(-2), expression.steps.at(-1)];
  // `@name` and `a//@name` name no element, and must not give the attribute to all.
  const hasOwner = before ? before.text !== "//" : typeof expression.start === "object";
  if (
    last?.axis !== "attribute" ||
    last.test.localName === undefined ||
    last.predicates.length > 0 ||
    !hasOwner
  )
    return expression;
  return {
    ...expression,
    steps: expression.steps.with(-1, {
      ...last,
      test: {
        ...last.test,
        creates: { prefix: /([^\s@:{}]+):[^:{}]+$/.exec(last.text.replace("attribute::", ""))?.[1] ?? "" },
      },
    }),
  };
}

/** The attribute that a step would create on an element, if it has none that passes. */
export function missingAttribute(element: Node, test: NodeTest): Node | undefined {
  const { tag } = element;
  if (tag === undefined || attributesOf(element).some((it) => passes(test, it))) return undefined;
  const uri = test.prefix === undefined ? (test.uri ?? "") : tag.namespaces.get(test.prefix);
  if (uri === undefined) return undefined;
  element.missing ??= [];
  const known = element.missing.find(({ name }) => name.localName === test.localName && name.uri === uri);
  if (known) return known;
  const prefix =
    test.prefix ??
    [...tag.namespaces].find((it) => it.uri === uri && it.prefix !== "")?.prefix ??
    test.creates?.prefix ??
    "";
  const name = { prefix, uri, localName: test.localName as string };
  const node = part("attribute", element, name, "", tag.attributes.length + element.missing.length + 1);
  element.missing.push(node);
  return node;
}
