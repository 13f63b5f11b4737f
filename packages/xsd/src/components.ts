import type { NamespaceMap } from "@x/receiver-core";
import type { ContentModel } from "./content/content-model.ts";
import type { SimpleType } from "./datatypes/simple-type.ts";
import type { Name, NameMap } from "./names.ts";
import type { Wildcard } from "./wildcard.ts";

/** The bits of `block` and `final`. */
export const Derivation = { extension: 1, restriction: 2, substitution: 4, list: 8, union: 16 } as const;

export type Type = SimpleType | ComplexType;

/** A default or a fixed value. */
export interface ValueConstraint {
  readonly text: string;
  readonly isFixed: boolean;
  readonly namespaces: NamespaceMap;
  /** The `valueKey` under the declared type. */
  readonly key: string;
}

export interface AttributeDeclaration {
  readonly name: Name;
  readonly type: SimpleType;
  readonly value: ValueConstraint | undefined;
}

export interface AttributeUse extends AttributeDeclaration {
  readonly isRequired: boolean;
}

export interface AttributeSet {
  readonly uses: readonly AttributeUse[];
  readonly wildcard: Wildcard | undefined;
}

export interface ComplexType extends AttributeSet {
  readonly kind: "complex";
  readonly name: Name | undefined;
  /** Only `xs:anyType` has none. */
  readonly base: Type | undefined;
  /** The `Derivation` that made it. */
  readonly method: number;
  readonly isAbstract: boolean;
  readonly block: number;
  readonly final: number;
  readonly usesByName: NameMap<AttributeUse>;
  readonly requiredCount: number;
  /** The optional attributes that have a value when they are left out. */
  readonly defaulted: readonly AttributeUse[];
  readonly isMixed: boolean;
  /** It has simple content, or elements, or neither and is empty. */
  readonly simpleType: SimpleType | undefined;
  readonly model: ContentModel | undefined;
}

export interface ElementDeclaration {
  readonly kind: "element";
  readonly name: Name;
  readonly isNillable: boolean;
  readonly isAbstract: boolean;
  readonly block: number;
  readonly final: number;
  readonly constraints: readonly IdentityConstraint[];
  // These come later, since a type may hold the very element that has it.
  type: Type;
  value: ValueConstraint | undefined;
  head: ElementDeclaration | undefined;
  /** The elements that may stand in its place, directly or not. */
  readonly substitutes: ElementDeclaration[];
}

export interface ModelGroup {
  readonly kind: "sequence" | "choice" | "all";
  readonly particles: readonly Particle[];
  /** How many particles it comes to with every group written out, and how deep they nest. */
  readonly size: number;
  readonly depth: number;
}

export interface Particle<Term = ElementDeclaration | Wildcard | ModelGroup> {
  readonly min: number;
  readonly max: number;
  readonly term: Term;
}

/** A part that is `undefined` matches anything. */
export interface NameTest {
  readonly uri: string | undefined;
  readonly localName: string | undefined;
}

/** One alternative of a selector or a field. */
export interface KeyPath {
  /** Whether it starts with `.//`. */
  readonly isAtAnyDepth: boolean;
  readonly steps: readonly NameTest[];
  readonly attribute: NameTest | undefined;
}

export interface IdentityConstraint {
  readonly kind: "unique" | "key" | "keyref";
  readonly name: Name;
  readonly selector: readonly KeyPath[];
  readonly fields: readonly { readonly text: string; readonly paths: readonly KeyPath[] }[];
  readonly refer: IdentityConstraint | undefined;
}

/** What a validator looks up. */
export interface Components {
  readonly elements: NameMap<ElementDeclaration>;
  /** For records that come without the elements around them. */
  readonly localElements: NameMap<ElementDeclaration[]>;
  readonly attributes: NameMap<AttributeDeclaration>;
  readonly types: NameMap<Type>;
}
