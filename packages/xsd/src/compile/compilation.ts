import { Derivation, type ElementDeclaration } from "../components.ts";
import { wordsOf } from "../datatypes/strings.ts";
import type { Name } from "../names.ts";
import { type Budget, MAX_NESTING } from "../read/budget.ts";
import { SchemaNode } from "../read/schema-node.ts";
import type { Definitions, Space } from "./definitions.ts";

/** A comparison costs this share of a part. */
const STEP_COST = 1 / 32;

/** What the traversers share while they turn a schema's nodes into components. */
export class Compilation {
  readonly definitions: Definitions;
  readonly localElements: ElementDeclaration[] = [];
  /** The work that waits until every named type is there: the types of elements, which may be circular. */
  readonly deferred: (() => void)[] = [];
  /** The work that waits until every element has its type and its substitutes. */
  readonly checks: (() => void)[] = [];
  readonly #budget: Budget;
  readonly #built = new Map<SchemaNode, { readonly component: unknown; readonly depth: number }>();
  /** The nodes that are being built, each with the longest chain of those that it has needed. */
  readonly #building: { readonly node: SchemaNode; depth: number }[] = [];

  constructor(definitions: Definitions, budget: Budget) {
    this.definitions = definitions;
    this.#budget = budget;
  }

  /**
   * The component of `node`, which is made once.
   * @param circular The rule that forbids it to need itself.
   */
  once<Component>(node: SchemaNode, circular: string, make: () => Component): Component {
    let built = this.#built.get(node);
    if (built === undefined) {
      if (this.#building.some((it) => it.node === node))
        node.fail(circular, `the ${node.kind} "${node.get("name")}" is defined in terms of itself`);
      const entry = { node, depth: 1 };
      this.limitNesting(node, this.#building.push(entry));
      built = { component: make(), depth: entry.depth };
      this.#building.pop();
      this.limitNesting(node, entry.depth);
      this.#built.set(node, built);
    }
    const outer = this.#building.at(-1);
    if (outer) outer.depth = Math.max(outer.depth, built.depth + 1);
    return built.component as Component;
  }

  /** What `text`, in an attribute of `node`, refers to. */
  refer<Component>(
    space: Space,
    node: SchemaNode,
    text: string,
    build: (definition: SchemaNode, compilation: Compilation) => Component,
    builtIn?: (name: Name) => Component | undefined,
  ): Component {
    const found = this.definitions.resolve(space, node, text);
    if (found instanceof SchemaNode) return build(found, this);
    return builtIn?.(found) ?? this.definitions.refuseUnknown(space, node, found);
  }

  spend(node: SchemaNode, parts: number): void {
    if (!this.#budget.spend(parts)) node.fail("XML_SCHEMA_LIMIT", this.#budget.complaint);
  }

  /** For a check to count its steps with. */
  meter(node: SchemaNode): (steps: number) => void {
    return (steps) => this.spend(node, steps * STEP_COST);
  }

  limitNesting(node: SchemaNode, depth: number): void {
    if (depth > MAX_NESTING)
      node.fail("XML_SCHEMA_LIMIT", `definitions build on one another more than ${MAX_NESTING} deep`);
  }
}

/** The `Derivation` bits of `block` or `final`, or of the file's default for it. */
export function derivationsOf(node: SchemaNode, attribute: "block" | "final", applicable: number): number {
  const text =
    node.get(attribute) ?? node.document.root.get(attribute === "block" ? "blockDefault" : "finalDefault");
  if (text === undefined) return 0;
  if (text === "#all") return applicable;
  return (
    wordsOf(text).reduce((bits, word) => bits | Derivation[word as keyof typeof Derivation], 0) & applicable
  );
}

/** The name of an element or attribute that `node` declares. */
export function declaredName(node: SchemaNode): Name {
  const { root, targetNamespace } = node.document;
  const isQualified =
    node.isGlobal || (node.get("form") ?? root.get(`${node.kind}FormDefault`)) === "qualified";
  const uri = isQualified ? targetNamespace : "";
  return { uri, localName: node.get("name") as string };
}

/** Refuses a node that has `attribute` and also one of the other attributes or children. */
export function refuseBeside(
  node: SchemaNode,
  code: string,
  attribute: string,
  others: readonly string[],
): void {
  if (!node.has(attribute)) return;
  const refuse = (other: string): never =>
    node.fail(code, `xs:${node.kind} cannot have both ${attribute} and ${other}`);
  node.written.attributes.forEach((_, name) => {
    if (others.includes(name)) refuse(name);
  });
  const child = node.children.find(({ kind }) => others.includes(kind));
  if (child) refuse(`an xs:${child.kind}`);
}
