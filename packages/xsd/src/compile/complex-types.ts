import {
  type AttributeSet,
  type ComplexType,
  Derivation,
  type ModelGroup,
  type Particle,
  type Type,
} from "../components.ts";
import { attributeBreachOf } from "../constraints/attribute-restriction.ts";
import { type Breach, RestrictionCheck } from "../constraints/particle-restriction.ts";
import { ContentModel } from "../content/content-model.ts";
import { isEmptiable } from "../content/particles.ts";
import type { SimpleType } from "../datatypes/simple-type.ts";
import { keyOf } from "../names.ts";
import { NEEDS_1_1, type SchemaNode } from "../read/schema-node.ts";
import { ANY_TYPE, complexType, derivesFrom, describeType, modelGroup, textTypeOf } from "../types.ts";
import { unite } from "../wildcard.ts";
import { attributesIn, distinctUses } from "./attributes.ts";
import { type Compilation, derivationsOf } from "./compilation.ts";
import { nameOf } from "./definitions.ts";
import { checkContent, particleOf } from "./particles.ts";
import { builtInType, refuseFinal, restrictBy, simpleTypeOf } from "./simple-types.ts";
import { expressible } from "./wildcards.ts";

type Content = Pick<ComplexType, "isMixed" | "simpleType" | "model">;

const { extension, restriction } = Derivation;
const NOTHING: Particle<ModelGroup> = { min: 1, max: 1, term: modelGroup("sequence", []) };

/** The type that `text`, in an attribute of `node`, names. */
export function namedType(node: SchemaNode, text: string, compilation: Compilation): Type {
  return compilation.refer("type", node, text, typeOf, builtInType);
}

export function typeOf(node: SchemaNode, compilation: Compilation): Type {
  if (node.kind === "simpleType") return simpleTypeOf(node, compilation);
  return compilation.once(node, "ct-props-correct.3", () => {
    const wrapper = node.child("simpleContent", "complexContent");
    const step = wrapper?.children[0] ?? node;
    const base = wrapper ? namedType(step, step.get("base") as string, compilation) : ANY_TYPE;
    const method = step.kind === "extension" ? "extension" : "restriction";
    refuseFinal(step, base, method);
    const isMixed = (wrapper?.has("mixed") ? wrapper : node).isTrue("mixed");
    const content =
      wrapper?.kind === "simpleContent"
        ? { isMixed: false, simpleType: simpleContentOf(step, base, compilation), model: undefined }
        : complexContentOf(step, base, isMixed, compilation);
    return complexType({
      name: node.isGlobal ? nameOf(node) : undefined,
      base,
      method: Derivation[method],
      isAbstract: node.isTrue("abstract"),
      block: derivationsOf(node, "block", extension | restriction),
      final: derivationsOf(node, "final", extension | restriction),
      ...attributesOf(step, base, compilation),
      ...content,
    });
  });
}

function refuseBreach(step: SchemaNode, base: Type, breach: Breach | undefined): void {
  if (breach)
    step.fail(breach.code, `this is no valid restriction of ${describeType(base)}: ${breach.problem}`);
}

function attributesOf(step: SchemaNode, base: Type, compilation: Compilation): AttributeSet {
  const { uses, wildcard, prohibited } = attributesIn(step, compilation);
  if (base.kind === "simple") return { uses, wildcard };
  compilation.meter(step)(base.uses.length * 4);
  if (step.kind === "extension") {
    const united = wildcard && base.wildcard && expressible(step, "src-ct.5", unite(wildcard, base.wildcard));
    return {
      uses: uses.length === 0 ? base.uses : distinctUses(step, [...base.uses, ...uses]),
      wildcard: united ?? wildcard ?? base.wildcard,
    };
  }
  const replaced = new Set([...prohibited, ...uses.map(({ name }) => keyOf(name))]);
  const kept = base.uses.filter(({ name }) => !replaced.has(keyOf(name)));
  const attributes = { uses: distinctUses(step, [...kept, ...uses]), wildcard };
  refuseBreach(step, base, attributeBreachOf(attributes, base));
  return attributes;
}

function simpleContentOf(step: SchemaNode, base: Type, compilation: Compilation): SimpleType {
  const inherited = textTypeOf(base);
  const noText = `${describeType(base)} has no simple content; use xs:complexContent`;
  if (step.kind === "extension") return inherited ?? step.fail("src-ct.2.1", noText);
  if (base.kind === "simple")
    step.fail("src-ct.2.1", `${describeType(base)} is a simple type, which a complex one can only extend`);
  const inline = step.child("simpleType");
  const narrowed = inline && simpleTypeOf(inline, compilation);
  if (inherited === undefined && !(narrowed && base.isMixed && isEmptiable(base.model?.particle ?? NOTHING)))
    step.fail("src-ct.2.2", noText);
  if (narrowed && inherited && !derivesFrom(narrowed, inherited))
    refuseBreach(step, base, {
      code: "derivation-ok-restriction.5.2.2.1",
      problem: "its simple type is not derived from the base's",
    });
  return restrictBy(step, narrowed ?? (inherited as SimpleType), compilation);
}

/** The particle that `step` itself gives, unless that is plainly empty. */
function ownParticle(step: SchemaNode, compilation: Compilation): Particle<ModelGroup> | undefined {
  const node = step.child("group", "all", "choice", "sequence");
  const particle = node && (particleOf(node, compilation) as Particle<ModelGroup> | undefined);
  const isBare = node?.kind !== "group" && node?.children.length === 0;
  return isBare && (node.kind !== "choice" || particle?.min === 0) ? undefined : particle;
}

function complexContentOf(step: SchemaNode, base: Type, isMixed: boolean, compilation: Compilation): Content {
  if (base.kind === "simple")
    step.fail("src-ct.1", `${describeType(base)} is a simple type; use xs:simpleContent`);
  let particle = ownParticle(step, compilation) ?? (isMixed ? NOTHING : undefined);
  if (step.kind === "extension") {
    if (particle === undefined)
      return { isMixed: base.isMixed, simpleType: base.simpleType, model: base.model };
    particle = extended(step, base, particle, isMixed);
  } else if (base !== ANY_TYPE) {
    const own = particle;
    compilation.checks.push(() =>
      refuseBreach(step, base, contentBreachOf(step, base, own, isMixed, compilation)),
    );
  }
  if (particle) checkContent(step, particle, compilation);
  return { isMixed, simpleType: undefined, model: particle && new ContentModel(particle) };
}

function extended(
  step: SchemaNode,
  base: ComplexType,
  own: Particle<ModelGroup>,
  isMixed: boolean,
): Particle<ModelGroup> {
  if (base.simpleType)
    step.fail(
      "cos-ct-extends.1.4",
      `${describeType(base)} has simple content, to which no elements can be added`,
    );
  const inherited = base.model?.particle as Particle<ModelGroup> | undefined;
  if (inherited === undefined) return own;
  if (base.isMixed !== isMixed)
    step.fail(
      "cos-ct-extends.1.4.3.2.2.1",
      `${describeType(base)} is ${base.isMixed ? "" : "not "}mixed, and so must its extension be`,
    );
  if (own === NOTHING || inherited === NOTHING) return own === NOTHING ? inherited : own;
  if (inherited.term.kind === "all" || own.term.kind === "all")
    step.fail("cos-all-limited.1.2", `joining an xs:all group to other content by extension ${NEEDS_1_1}`);
  return { min: 1, max: 1, term: modelGroup("sequence", [inherited, own]) };
}

/** Derivation Valid (Restriction, Complex), clause 5. */
function contentBreachOf(
  step: SchemaNode,
  base: ComplexType,
  particle: Particle | undefined,
  isMixed: boolean,
  compilation: Compilation,
): Breach | undefined {
  const breach = (clause: string, problem: string): Breach => ({
    code: `derivation-ok-restriction.${clause}`,
    problem,
  });
  if (base.simpleType) return breach("5.3.2", "the base has simple content; use xs:simpleContent");
  if (isMixed && !base.isMixed) return breach("5.4.1.2", "it is mixed, and the base is not");
  const inherited = base.model?.particle ?? NOTHING;
  compilation.spend(step, (inherited.term as ModelGroup).size);
  return new RestrictionCheck(compilation.meter(step)).breachOf(particle ?? NOTHING, inherited);
}
