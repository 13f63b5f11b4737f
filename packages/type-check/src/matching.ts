import {
  expandedName,
  type ItemKind,
  itemKind,
  type NodeName,
  nodeName,
  type SingleItem,
  type TypedValue,
  type XmlNode,
} from "@x/receiver-core";
import { type BaseTypeOf, derivesFrom } from "./schema-types.ts";
import type { ItemTest } from "./sequence-type.ts";

/** What a test can ask about an item. */
export interface Facts {
  readonly kind: ItemKind;
  readonly name?: NodeName;
  readonly type?: string;
}

const JS_TYPES: Readonly<Record<string, string>> = {
  string: "xs:string",
  number: "xs:double",
  bigint: "xs:integer",
  boolean: "xs:boolean",
};

export function factsOf(item: SingleItem): Facts {
  const kind = itemKind(item);
  if (kind === "atomic") return { kind, type: JS_TYPES[typeof item] ?? (item as TypedValue).type };
  const node = item as XmlNode;
  if (node.kind === "element" || node.kind === "attribute") {
    return { kind, name: node.name, type: node.type ?? "xs:untypedAtomic" };
  }
  return node.kind === "processing-instruction" ? { kind, name: nodeName(node.target) } : { kind };
}

export function matches(test: ItemTest, { kind, name, type = "" }: Facts, baseTypeOf: BaseTypeOf): boolean {
  if (test.kind === "node") return kind !== "atomic" && kind !== "function" && kind !== "map";
  // In XPath a map is a function too.
  if (test.kind !== undefined && test.kind !== kind) return test.kind === "function" && kind === "map";
  if (test.uri !== undefined && test.uri !== name?.uri) return false;
  if (test.localName !== undefined && test.localName !== name?.localName) return false;
  if (test.type === undefined || (kind === "atomic" && test.type === "xs:anyAtomicType")) return true;
  return derivesFrom(type, test.type, baseTypeOf);
}

/** An item as the type that it would match. */
export function describe({ kind, name, type }: Facts): string {
  if (kind === "atomic") return type as string;
  if (kind === "function" || kind === "map") return `${kind}(*)`;
  if (kind === "document" || kind === "namespace") return `${kind}-node()`;
  const shownName = name && (name.uri === "" ? name.localName : expandedName(name));
  const shownType = type === undefined || type.startsWith("xs:untyped") ? "" : `, ${type}`;
  return `${kind}(${shownName ?? ""}${shownType})`;
}
