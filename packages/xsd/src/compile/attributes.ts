import type { AttributeDeclaration, AttributeSet, AttributeUse } from "../components.ts";
import { attributeBreachOf } from "../constraints/attribute-restriction.ts";
import { ANY_SIMPLE_TYPE } from "../datatypes/simple-type.ts";
import { keyOf, XSI_NAMESPACE } from "../names.ts";
import type { SchemaNode } from "../read/schema-node.ts";
import { intersect, type Wildcard } from "../wildcard.ts";
import { builtInAttribute, builtInAttributeGroup } from "./built-in-attributes.ts";
import { type Compilation, declaredName, refuseBeside } from "./compilation.ts";
import { namedSimpleType, refuseBareNotation, simpleTypeOf } from "./simple-types.ts";
import { valueConstraintOf } from "./values.ts";
import { expressible, wildcardOf } from "./wildcards.ts";

export interface OwnAttributes extends AttributeSet {
  /** The keys of the names that have `use="prohibited"`. */
  readonly prohibited: ReadonlySet<string>;
}

export function attributeOf(node: SchemaNode, compilation: Compilation): AttributeDeclaration {
  return compilation.once(node, "src-resolve", () => {
    const name = declaredName(node);
    if (name.localName === "xmlns") node.fail("no-xmlns", "xmlns is no attribute, and cannot be declared");
    if (name.uri === XSI_NAMESPACE) node.fail("no-xsi", "the attributes of the xsi namespace are built in");
    refuseBeside(node, "src-attribute.4", "type", ["simpleType"]);
    const [text, inline] = [node.get("type"), node.child("simpleType")];
    let type = inline ? simpleTypeOf(inline, compilation) : ANY_SIMPLE_TYPE;
    if (text !== undefined) type = namedSimpleType(node, text, compilation);
    refuseBareNotation(node, type);
    return { name, type, value: valueConstraintOf(node, type) };
  });
}

function useOf(node: SchemaNode, compilation: Compilation): AttributeUse {
  const [reference, use = "optional"] = [node.get("ref"), node.get("use")];
  if (node.has("name") === node.has("ref"))
    node.fail("src-attribute.3.1", "xs:attribute needs either name or ref");
  refuseBeside(node, "src-attribute.3.2", "ref", ["type", "form", "simpleType"]);
  if (node.has("default") && use !== "optional")
    node.fail("src-attribute.2", `an attribute with a default cannot be ${use}`);
  const { name, type, value } =
    reference === undefined
      ? attributeOf(node, compilation)
      : compilation.refer("attribute", node, reference, attributeOf, builtInAttribute);
  const own = valueConstraintOf(node, type) ?? value;
  if (value?.isFixed && !(own?.isFixed && own.key === value.key))
    node.fail(
      "au-props-correct.2",
      `the attribute ${name.localName} must keep the fixed value "${value.text}"`,
    );
  return { name, type, value: own, isRequired: use === "required" };
}

export function attributeGroupOf(node: SchemaNode, compilation: Compilation): AttributeSet {
  return compilation.once(node, "src-attribute_group.3", () => {
    const group = attributesIn(node, compilation);
    if (node.replaced && !node.descendants().some((reference) => reference.replaced)) {
      const breach = attributeBreachOf(group, attributeGroupOf(node.replaced, compilation));
      if (breach)
        node.fail("src-redefine.7.2.2", `the redefinition must restrict the group, but ${breach.problem}`);
    }
    return group;
  });
}

/** The attributes that the children of `node` declare or refer to. */
export function attributesIn(node: SchemaNode, compilation: Compilation): OwnAttributes {
  const uses: (readonly AttributeUse[])[] = [];
  const prohibited = new Set<string>();
  const own = node.child("anyAttribute");
  let wildcard: Wildcard | undefined = own && wildcardOf(own);
  for (const child of node.children) {
    if (child.kind === "attribute") {
      const use = useOf(child, compilation);
      if (child.get("use") === "prohibited") prohibited.add(keyOf(use.name));
      else uses.push([use]);
    } else if (child.kind === "attributeGroup") {
      const group = compilation.refer(
        "attributeGroup",
        child,
        child.get("ref") as string,
        attributeGroupOf,
        builtInAttributeGroup,
      );
      compilation.meter(child)(group.uses.length * 4);
      uses.push(group.uses);
      if (group.wildcard)
        wildcard = expressible(child, "src-ct.4", intersect(wildcard ?? group.wildcard, group.wildcard));
    }
  }
  return { uses: uses.length === 0 ? [] : distinctUses(node, uses.flat()), wildcard, prohibited };
}

/** One use can come by two ways, but two cannot share a name, or both be IDs. */
export function distinctUses(node: SchemaNode, all: readonly AttributeUse[]): AttributeUse[] {
  const [uses, names] = [[...new Set(all)], new Set<string>()];
  const isGroup = node.kind === "attributeGroup";
  for (const { name } of uses)
    if (names.size === names.add(keyOf(name)).size)
      node.fail(
        isGroup ? "ag-props-correct.2" : "ct-props-correct.4",
        `the attribute ${name.localName} is declared twice`,
      );
  const [one, other] = uses.filter(({ type }) => type.role === "ID").map(({ name }) => name.localName);
  if (other !== undefined)
    node.fail(
      isGroup ? "ag-props-correct.3" : "ct-props-correct.5",
      `only one attribute can be an ID, but ${one} and ${other} both are`,
    );
  return uses;
}
