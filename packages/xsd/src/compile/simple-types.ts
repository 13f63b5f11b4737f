import { Derivation, type Type } from "../components.ts";
import { BUILT_IN_TYPES } from "../datatypes/built-ins.ts";
import { parseQName } from "../datatypes/primitives.ts";
import { restrict } from "../datatypes/restrict.ts";
import { ANY_SIMPLE_TYPE, derive, listOf, type SimpleType } from "../datatypes/simple-type.ts";
import { normalize, wordsOf } from "../datatypes/strings.ts";
import { type Name, XS_NAMESPACE } from "../names.ts";
import type { SchemaNode } from "../read/schema-node.ts";
import { ANY_TYPE, describeType } from "../types.ts";
import { type Compilation, derivationsOf, refuseBeside } from "./compilation.ts";
import { nameOf } from "./definitions.ts";

type Identity = Pick<SimpleType, "name" | "final">;

const { extension, restriction, list, union } = Derivation;
const NOT_FACETS = /^(simpleType|attribute|attributeGroup|anyAttribute)$/;

export function builtInType({ uri, localName }: Name): Type | undefined {
  if (uri !== XS_NAMESPACE) return undefined;
  return localName === "anyType" ? ANY_TYPE : BUILT_IN_TYPES.get(localName);
}

/** The simple type that `text`, in an attribute of `node`, names. */
export function namedSimpleType(node: SchemaNode, text: string, compilation: Compilation): SimpleType {
  const build = (definition: SchemaNode): Type =>
    definition.kind === "simpleType" ? simpleTypeOf(definition, compilation) : ANY_TYPE;
  const type = compilation.refer("type", node, text, build, builtInType);
  return type.kind === "simple"
    ? type
    : node.fail("src-resolve", `"${text}" is a complex type; expected a simple one`);
}

export function simpleTypeOf(node: SchemaNode, compilation: Compilation): SimpleType {
  return compilation.once(node, "st-props-correct.2", () => {
    const final = derivationsOf(node, "final", extension | restriction | list | union);
    const identity = { name: node.isGlobal ? nameOf(node) : undefined, final };
    const [step] = node.children;
    if (step.kind === "union") return unionOf(step, identity, compilation);
    const source = sourceOf(step, step.kind === "list" ? "itemType" : "base", compilation);
    refuseFinal(step, source, step.kind as "list" | "restriction");
    if (step.kind === "restriction") return restrictBy(step, source, compilation, identity);
    if (holdsList(source)) step.fail("cos-st-restricts.2.1", "the items of a list cannot be lists");
    return listOf(source, identity);
  });
}

function sourceOf(step: SchemaNode, attribute: string, compilation: Compilation): SimpleType {
  const code = step.kind === "list" ? "src-simple-type.3" : "src-simple-type.2";
  refuseBeside(step, code, attribute, ["simpleType"]);
  const [text, inline] = [step.get(attribute), step.child("simpleType")];
  if (inline) return simpleTypeOf(inline, compilation);
  if (text === undefined)
    step.fail(code, `xs:${step.kind} needs the attribute ${attribute}, or an xs:simpleType`);
  const type = namedSimpleType(step, text, compilation);
  if (type === ANY_SIMPLE_TYPE)
    step.fail("cos-st-restricts.1.1", `xs:anySimpleType cannot be the ${attribute} here`);
  return type;
}

function unionOf(step: SchemaNode, identity: Identity, compilation: Compilation): SimpleType {
  const members = [
    ...wordsOf(step.get("memberTypes") ?? "").map((text) => namedSimpleType(step, text, compilation)),
    ...step.children.map((child) => simpleTypeOf(child, compilation)),
  ];
  if (members.length === 0) step.fail("src-union-memberTypes-or-simpleTypes", "a union needs a member type");
  for (const member of members) refuseFinal(step, member, "union");
  const type = derive(ANY_SIMPLE_TYPE, { ...identity, variety: "union", members });
  compilation.spend(step, alternativesOf(type));
  return type;
}

/** How many types a value may be tried against. */
function alternativesOf({ members, itemType }: SimpleType): number {
  return (itemType ? [itemType] : members).reduce((sum, member) => sum + alternativesOf(member), 1);
}

function holdsList(type: SimpleType): boolean {
  return type.variety === "list" || type.members.some(holdsList);
}

export function refuseFinal(node: SchemaNode, base: Type, method: keyof typeof Derivation): void {
  if ((base.final & Derivation[method]) === 0) return;
  const codes = {
    extension: "cos-ct-extends.1.1",
    list: "cos-st-restricts.2.3.1.1",
    union: "cos-st-restricts.3.3.1.1",
  };
  const code = base.kind === "simple" ? "st-props-correct.3" : "derivation-ok-restriction.1";
  node.fail(codes[method as keyof typeof codes] ?? code, `${describeType(base)} is final for ${method}`);
}

/** `base` with the facets among the children of `step`. */
export function restrictBy(
  step: SchemaNode,
  base: SimpleType,
  compilation: Compilation,
  identity?: Identity,
): SimpleType {
  const nodes = step.children.filter(({ kind }) => !NOT_FACETS.test(kind));
  const facets = nodes.map((node) => {
    const [name, text, { namespaces }] = [node.kind, node.get("value") as string, node.written];
    if (name === "pattern") compilation.spend(node, text.length / 4);
    if (name === "enumeration" && base.primitive.name === "NOTATION") {
      const notation = parseQName(normalize(text, "collapse"), namespaces);
      if (notation && !compilation.definitions.find("notation", notation))
        compilation.definitions.refuseUnknown("notation", node, notation);
    }
    return { name, text, namespaces, isFixed: node.isTrue("fixed"), fail: node.fail.bind(node) };
  });
  return restrict(base, facets, identity);
}

export function refuseBareNotation(node: SchemaNode, type: Type): void {
  if (type.kind === "simple" && type.primitive.name === "NOTATION" && type.facets.enumeration === undefined)
    node.fail(
      "enumeration-required-notation",
      "xs:NOTATION can be used only through a type that enumerates its values",
    );
}
