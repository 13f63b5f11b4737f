import { wordsOf } from "../datatypes/strings.ts";
import { NEEDS_1_1, type SchemaNode } from "../read/schema-node.ts";
import { isExpressible, type Wildcard } from "../wildcard.ts";

export function wildcardOf(node: SchemaNode): Wildcard {
  const { targetNamespace } = node.document;
  const meanings = new Map([
    ["##any", []],
    ["##other", [targetNamespace, ""]],
    ["##targetNamespace", [targetNamespace]],
    ["##local", [""]],
  ]);
  const text = node.get("namespace") ?? "##any";
  return {
    kind: "wildcard",
    uris: new Set(wordsOf(text).flatMap((word) => meanings.get(word) ?? [word])),
    isNegated: text === "##any" || text === "##other",
    process: (node.get("processContents") ?? "strict") as Wildcard["process"],
  };
}

/** The union or intersection of attribute wildcards, unless XSD 1.0 has no words for it. */
export function expressible(node: SchemaNode, code: string, wildcard: Wildcard): Wildcard {
  if (isExpressible(wildcard)) return wildcard;
  return node.fail(code, `the attribute wildcards here combine to one that ${NEEDS_1_1}`);
}
