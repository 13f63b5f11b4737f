import { type Attribute, type NodeName, qualifiedName, unexpandedEntityError } from "@x/receiver-core";
import { XSI_ATTRIBUTES } from "../compile/built-in-attributes.ts";
import type { AttributeDeclaration, AttributeUse, ComplexType, Components, Type } from "../components.ts";
import { ANY_SIMPLE_TYPE } from "../datatypes/simple-type.ts";
import { inNamespace, isSameName, type Name, spell, XSI_NAMESPACE } from "../names.ts";
import { allows, describeWildcard } from "../wildcard.ts";
import { listed } from "../wording.ts";
import { advise } from "./advice.ts";
import type { Findings } from "./findings.ts";
import type { Frame } from "./frame.ts";
import type { TypedAttribute } from "./keys.ts";
import type { Values } from "./values.ts";

/** The declaration that an attribute which is not among its type's own is checked by, if any. */
export function outsideDeclaration(
  name: Name,
  type: Type,
  components: Components,
): AttributeDeclaration | undefined {
  const builtIn =
    name.uri === XSI_NAMESPACE ? XSI_ATTRIBUTES.find((it) => isSameName(it.name, name)) : undefined;
  if (builtIn || type.kind === "simple" || !type.wildcard) return builtIn;
  return allows(type.wildcard, name.uri) && type.wildcard.process !== "skip"
    ? components.attributes.get(name)
    : undefined;
}

/** The attributes that the type gives a value and the tag leaves out. */
export function defaultsFor(type: Type, attributes: readonly Attribute[]): AttributeUse[] {
  return type.kind === "simple"
    ? []
    : type.defaulted.filter((use) => !attributes.some(({ name }) => isSameName(name, use.name)));
}

/** Checks the attributes of each element against its type. */
export class Attributes {
  readonly #components: Components;
  readonly #findings: Findings;
  readonly #values: Values;

  constructor(components: Components, findings: Findings, values: Values) {
    this.#components = components;
    this.#findings = findings;
    this.#values = values;
  }

  /**
   * Tells whether all the names were right.
   * @param typed Gets the values, if keys may need them.
   */
  check(frame: Frame, type: Type, typed: TypedAttribute[] | undefined): boolean {
    const { attributes, location } = frame.tag;
    const complex = type.kind === "complex" ? type : undefined;
    let required = 0;
    let others: Attribute[] | undefined;
    for (let i = 0; i < attributes.length; i++) {
      const attribute = attributes[i];
      if (attribute.references?.length) throw unexpandedEntityError(attribute.references[0].name, location);
      const use = complex?.usesByName.get(attribute.name);
      if (use === undefined) {
        others ??= [];
        others.push(attribute);
      } else {
        if (use.isRequired) required++;
        this.#checkValue(use, attribute.name, attribute.value, frame, typed);
      }
    }
    const meant = others && this.#checkOthers(others, frame, type, typed);
    if (complex === undefined) return !meant?.length;
    if (required < complex.requiredCount) this.#reportMissing(frame, complex, meant ?? []);
    if (complex.defaulted.length > 0)
      for (const use of defaultsFor(complex, attributes))
        if (typed || use.type.hasRoles)
          this.#checkValue(use, { prefix: "", ...use.name }, undefined, frame, typed);
    return required === complex.requiredCount && !meant?.length;
  }

  #checkValue(
    { type, value }: Omit<AttributeDeclaration, "name">,
    name: NodeName,
    text: string | undefined,
    frame: Frame,
    typed: TypedAttribute[] | undefined,
  ): void {
    if (typed === undefined && text !== undefined && !type.hasRoles && !value?.isFixed) {
      this.#values.check(type, text, frame, name);
    } else {
      const atoms = this.#values.read(type, text, value, frame, name);
      typed?.push({ name, atoms });
    }
  }

  /** For each that is refused, gives the name that it may have been meant as. */
  #checkOthers(
    others: readonly Attribute[],
    frame: Frame,
    type: Type,
    typed: TypedAttribute[] | undefined,
  ): Name[] {
    const { wildcard, uses = [] } = type as Partial<ComplexType>;
    const meant: Name[] = [];
    let hasId = false;
    for (const { name, value } of others) {
      const declaration = outsideDeclaration(name, type, this.#components);
      if (
        declaration === undefined &&
        !(wildcard && allows(wildcard, name.uri) && wildcard.process !== "strict")
      ) {
        meant.push(this.#refuse(name, frame, type));
        continue;
      }
      if (declaration?.type.role === "ID") {
        if (hasId || uses.some((use) => use.type.role === "ID"))
          this.#findings.report(
            "cvc-complex-type.5",
            `${frame.label} can have only one attribute that is an ID`,
            frame,
            name,
          );
        hasId = true;
      }
      this.#checkValue(declaration ?? { type: ANY_SIMPLE_TYPE, value: undefined }, name, value, frame, typed);
    }
    return meant;
  }

  #refuse(name: NodeName, frame: Frame, type: Type): Name {
    const { namespaces, attributes } = frame.tag;
    const { wildcard, uses = [] } = type as Partial<ComplexType>;
    const absent = uses
      .map((use) => use.name)
      .filter((it) => !attributes.some((attribute) => isSameName(attribute.name, it)));
    const guess = advise(
      name,
      [...absent, ...(name.uri === "" ? [] : XSI_ATTRIBUTES.map((it) => it.name))],
      namespaces,
      true,
    );
    const allowed = [
      ...uses.map((use) => spell(use.name, namespaces, true)),
      ...(wildcard ? [describeWildcard(wildcard, "attribute")] : []),
    ];
    let cure = allowed.length > 0 ? `expected ${listed(allowed)}` : "it takes no attributes";
    if (wildcard && allows(wildcard, name.uri))
      cure = `its wildcard is strict, and nothing declares it ${inNamespace(name.uri)}`;
    const code = type.kind === "simple" ? "cvc-type.3.1.1" : "cvc-complex-type.3.2.2";
    this.#findings.report(
      code,
      `${frame.label} cannot have the attribute ${qualifiedName(name)}; ${guess?.advice ?? cure}`,
      frame,
      name,
    );
    if (guess && (type as ComplexType).usesByName?.get(guess.meant)?.type.role === "ID")
      this.#findings.mayLackIds = true;
    return guess?.meant ?? name;
  }

  #reportMissing(frame: Frame, { uses }: ComplexType, meant: readonly Name[]): void {
    const present = [...frame.tag.attributes.map(({ name }) => name), ...meant];
    for (const { name, isRequired, type } of uses) {
      if (!isRequired || present.some((other) => isSameName(other, name))) continue;
      if (type.role === "ID") this.#findings.mayLackIds = true;
      this.#findings.report(
        "cvc-complex-type.4",
        `${frame.label} lacks the required attribute ${spell(name, frame.tag.namespaces, true)}`,
        frame,
      );
    }
  }
}
