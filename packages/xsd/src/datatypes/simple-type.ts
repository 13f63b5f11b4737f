import type { Name } from "../names.ts";
import type { Pattern } from "../regex/pattern.ts";
import { type Primitive, STRING } from "./primitives.ts";
import type { WhiteSpace } from "./strings.ts";

export interface Bound {
  readonly text: string;
  readonly value: unknown;
}

export const COUNT_FACETS = ["length", "minLength", "maxLength", "totalDigits", "fractionDigits"] as const;
export const BOUND_FACETS = ["minInclusive", "minExclusive", "maxInclusive", "maxExclusive"] as const;

/** The facets in force, inherited ones included. Each is always there, so that all types have one shape. */
export type Facets = Record<(typeof COUNT_FACETS)[number], number | undefined> &
  Record<(typeof BOUND_FACETS)[number], Bound | undefined> & {
    whiteSpace: WhiteSpace;
    /** A value must match each. */
    patterns: readonly Pattern[];
    /** From the key of each value to its text. */
    enumeration: ReadonlyMap<string, string> | undefined;
  };

/** What a built-in type asks of the text beyond what its primitive does. */
export interface Spelling {
  readonly looks: string;
  test(text: string): boolean;
}

export interface SimpleType {
  readonly kind: "simple";
  readonly name: Name | undefined;
  /** Only `xs:anySimpleType` has none. */
  readonly base: SimpleType | undefined;
  readonly variety: "atomic" | "list" | "union";
  readonly primitive: Primitive;
  readonly itemType: SimpleType | undefined;
  readonly members: readonly SimpleType[];
  readonly facets: Facets;
  /** The names of the facets that a restriction may not change. */
  readonly fixed: ReadonlySet<string>;
  /** The `Derivation`s that it forbids. */
  readonly final: number;
  readonly spelling: Spelling | undefined;
  /** What an atomic value means to the rest of the document. */
  readonly role: "ID" | "IDREF" | "ENTITY" | undefined;
  /** Whether it, its items or its members have a role. */
  readonly hasRoles: boolean;
  /** Whether every text is valid, and so need not be looked at. */
  readonly takesAnything: boolean;
}

export const ANY_SIMPLE_TYPE: SimpleType = {
  kind: "simple",
  name: { uri: "http://www.w3.org/2001/XMLSchema", localName: "anySimpleType" },
  base: undefined,
  variety: "atomic",
  primitive: STRING,
  itemType: undefined,
  members: [],
  facets: {
    whiteSpace: "preserve",
    patterns: [],
    enumeration: undefined,
    length: undefined,
    minLength: undefined,
    maxLength: undefined,
    totalDigits: undefined,
    fractionDigits: undefined,
    minInclusive: undefined,
    minExclusive: undefined,
    maxInclusive: undefined,
    maxExclusive: undefined,
  },
  fixed: new Set(),
  final: 0,
  spelling: undefined,
  role: undefined,
  hasRoles: false,
  takesAnything: true,
};

type Changes = Partial<Omit<SimpleType, "facets">> & { readonly facets?: Partial<Facets> };

export function derive(base: SimpleType, changes: Changes): SimpleType {
  const facets = { ...base.facets, ...changes.facets };
  const type = { ...base, name: undefined, final: 0, base, ...changes, facets };
  const { variety, primitive, spelling, role, itemType, members } = type;
  const { patterns, enumeration, length, minLength, maxLength } = facets;
  const isLimited = patterns.length > 0 || (enumeration ?? length ?? minLength ?? maxLength) !== undefined;
  type.hasRoles = role !== undefined || (itemType ? [itemType] : members).some((part) => part.hasRoles);
  type.takesAnything = variety === "atomic" && primitive === STRING && !spelling && !isLimited;
  return type;
}

export function listOf(itemType: SimpleType, changes: Changes = {}): SimpleType {
  const facets = { whiteSpace: "collapse", ...changes.facets } as const;
  return derive(ANY_SIMPLE_TYPE, {
    variety: "list",
    itemType,
    fixed: new Set(["whiteSpace"]),
    ...changes,
    facets,
  });
}
