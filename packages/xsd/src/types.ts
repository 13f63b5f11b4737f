import {
  type AttributeUse,
  type ComplexType,
  Derivation,
  type ModelGroup,
  type Particle,
  type Type,
} from "./components.ts";
import { ContentModel } from "./content/content-model.ts";
import type { SimpleType } from "./datatypes/simple-type.ts";
import { NameMap, XS_NAMESPACE } from "./names.ts";
import { ANYTHING_LAX } from "./wildcard.ts";

export function modelGroup(kind: ModelGroup["kind"], particles: readonly Particle[]): ModelGroup {
  let [size, depth] = [1, 1];
  for (const { term } of particles) {
    size += "size" in term ? term.size : 1;
    if ("depth" in term) depth = Math.max(depth, term.depth + 1);
  }
  return { kind, particles, size, depth };
}

function indexOf(
  uses: readonly AttributeUse[],
): Pick<ComplexType, "usesByName" | "requiredCount" | "defaulted"> {
  const usesByName = new NameMap<AttributeUse>();
  for (const use of uses) usesByName.set(use.name, use);
  const requiredCount = uses.filter((use) => use.isRequired).length;
  return {
    usesByName,
    requiredCount,
    defaulted: uses.filter((use) => !use.isRequired && use.value !== undefined),
  };
}

export function complexType(
  parts: Omit<ComplexType, "kind" | "usesByName" | "requiredCount" | "defaulted">,
): ComplexType {
  const { name, base, method, isAbstract, block, final, uses, wildcard, isMixed, simpleType, model } = parts;
  const { usesByName, requiredCount, defaulted } =
    base?.kind === "complex" && base.uses === uses ? base : indexOf(uses);
  // Shaped for V8: one literal, so that all complex types have one shape.
  return {
    kind: "complex",
    name,
    base,
    method,
    isAbstract,
    block,
    final,
    uses,
    wildcard,
    usesByName,
    requiredCount,
    defaulted,
    isMixed,
    simpleType,
    model,
  };
}

export const ANY_TYPE: ComplexType = /* @__PURE__ */ complexType({
  name: { uri: XS_NAMESPACE, localName: "anyType" },
  base: undefined,
  method: Derivation.restriction,
  isAbstract: false,
  block: 0,
  final: 0,
  uses: [],
  wildcard: ANYTHING_LAX,
  isMixed: true,
  simpleType: undefined,
  model: new ContentModel({
    min: 1,
    max: 1,
    term: modelGroup("sequence", [{ min: 0, max: Infinity, term: ANYTHING_LAX }]),
  }),
});

/** The type of an element's text, if it has a simple type or simple content. */
export function textTypeOf(type: Type): SimpleType | undefined {
  return type.kind === "simple" ? type : type.simpleType;
}

/** Type Derivation OK, for simple and complex types: whether steps that are not `blocked` lead to `ancestor`. */
export function derivesFrom(type: Type, ancestor: Type, blocked = 0): boolean {
  for (let step: Type | undefined = type; step !== undefined; step = step.base) {
    if (step === ancestor) return true;
    if ((step.kind === "simple" ? Derivation.restriction : step.method) & blocked) return false;
    if (step.kind === "simple" && ancestor === ANY_TYPE) return true;
  }
  return ancestor.kind === "simple" && ancestor.members.some((member) => derivesFrom(type, member, blocked));
}

export function describeType({ name }: Type): string {
  if (name === undefined) return "an anonymous type";
  return name.uri === XS_NAMESPACE ? `xs:${name.localName}` : `the type ${name.localName}`;
}
