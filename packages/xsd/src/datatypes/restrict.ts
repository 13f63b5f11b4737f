import type { NamespaceMap } from "@x/receiver-core";
import { Pattern } from "../regex/pattern.ts";
import { BadPattern } from "../regex/pattern-reader.ts";
import { quote, shorten } from "../wording.ts";
import { type Atom, checkValue, valueKey } from "./check.ts";
import {
  BOUND_FACETS,
  type Bound,
  type COUNT_FACETS,
  derive,
  type Facets,
  type SimpleType,
} from "./simple-type.ts";
import { normalize, type WhiteSpace } from "./strings.ts";

/** A facet as a schema writes it. */
export interface WrittenFacet {
  readonly name: string;
  readonly text: string;
  readonly isFixed: boolean;
  readonly namespaces: NamespaceMap;
  fail(code: string, problem: string): never;
}

type Ranked = (typeof COUNT_FACETS)[number] | (typeof BOUND_FACETS)[number];
/** The first facet must be less than the second, or at most equal to it. */
type Rule = readonly [Ranked, "<" | "<=", Ranked];

/** These hold among the facets in force, whichever step gave them. */
const CONSISTENT: readonly Rule[] = [
  ["minLength", "<=", "maxLength"],
  ["minLength", "<=", "length"],
  ["length", "<=", "maxLength"],
  ["fractionDigits", "<=", "totalDigits"],
  ["minInclusive", "<=", "maxInclusive"],
  ["minInclusive", "<", "maxExclusive"],
  ["minExclusive", "<", "maxInclusive"],
  ["minExclusive", "<=", "maxExclusive"],
];
const RIVALS = [
  ["minInclusive", "minExclusive"],
  ["maxInclusive", "maxExclusive"],
  ["length", "minLength"],
  ["length", "maxLength"],
] as const;
const STRICTNESS: readonly WhiteSpace[] = ["preserve", "replace", "collapse"];

/** The type that `written` makes of `base`. It fails on a facet that does not apply, or does not narrow. */
export function restrict(
  base: SimpleType,
  written: readonly WrittenFacet[],
  identity: Partial<Pick<SimpleType, "name" | "final">> = {},
): SimpleType {
  const facets = { ...base.facets };
  const [pattern, enumeration] = [new Pattern(), new Map<string, string>()];
  const given = new Map<string, WrittenFacet>();
  for (const facet of written) {
    const { name, text } = facet;
    if (!applies(name, base))
      facet.fail("cos-applicable-facets", `${name} does not apply to ${describeVariety(base)}`);
    if (name === "pattern") addPattern(pattern, facet);
    else if (name === "enumeration")
      enumeration.set(valueKey(valueIn(base, facet)), normalize(text, facets.whiteSpace));
    else if (given.has(name)) facet.fail("src-single-facet-value", `${name} is given twice`);
    else setFacet(facets, base, facet);
    given.set(name, facet);
  }
  checkTogether(facets, base, given);
  if (pattern.sources.length > 0) facets.patterns = [...facets.patterns, pattern];
  if (enumeration.size > 0) facets.enumeration = enumeration;
  const fixed = new Set([...base.fixed, ...written.filter((it) => it.isFixed).map((it) => it.name)]);
  return derive(base, { ...identity, facets, fixed });
}

function describeVariety({ variety, primitive, base }: SimpleType): string {
  if (variety !== "atomic") return `a ${variety}`;
  return base === undefined ? "xs:anySimpleType" : `xs:${primitive.name}`;
}

function applies(facet: string, { variety, primitive, base }: SimpleType): boolean {
  if (base === undefined) return false;
  if (facet === "pattern") return true;
  if (facet === "enumeration") return primitive.name !== "boolean";
  if (variety === "union") return false;
  if (facet.endsWith("Digits")) return primitive.name === "decimal";
  if (facet.endsWith("clusive")) return primitive.compare !== undefined;
  return facet === "whiteSpace" || (primitive.compare === undefined && primitive.name !== "boolean");
}

function addPattern(pattern: Pattern, facet: WrittenFacet): void {
  try {
    pattern.add(facet.text);
  } catch (error) {
    if (!(error instanceof BadPattern)) throw error;
    facet.fail(
      "src-pattern-value",
      `the pattern ${shorten(facet.text, 200)} cannot be read: ${error.message}`,
    );
  }
}

function valueIn(type: SimpleType, facet: WrittenFacet): Atom[] {
  const atoms: Atom[] = [];
  const fault = checkValue(type, facet.text, facet.namespaces, atoms);
  if (fault)
    facet.fail(
      `${facet.name}-valid-restriction`,
      `this ${facet.name} is no value of its base type: ${fault.describe()}`,
    );
  return atoms;
}

function setFacet(facets: Facets, base: SimpleType, facet: WrittenFacet): void {
  const name = facet.name as Ranked | "whiteSpace";
  const text = normalize(facet.text, "collapse");
  let widening: number;
  if (name === "whiteSpace") {
    facets.whiteSpace = text as WhiteSpace;
    widening = STRICTNESS.indexOf(base.facets.whiteSpace) - STRICTNESS.indexOf(facets.whiteSpace);
  } else {
    if (isBound(name)) facets[name] = readBound(base, name, facet);
    else facets[name] = Number(text);
    const growth = base.facets[name] === undefined ? 0 : compare(base, facets[name], base.facets[name]);
    if (name === "length") widening = Math.abs(growth);
    else widening = name.startsWith("min") ? -growth : growth;
  }
  if (widening > 0 || (widening !== 0 && base.fixed.has(name))) {
    const inherited = `the base type ${base.fixed.has(name) ? "fixes it at" : "has"} ${show(base.facets[name])}`;
    facet.fail(`${name}-valid-restriction`, `${name} cannot be ${quote(text)}, since ${inherited}`);
  }
}

function isBound(name: string): name is (typeof BOUND_FACETS)[number] {
  return (BOUND_FACETS as readonly string[]).includes(name);
}

/** An exclusive bound may repeat that of its base, though that is no value of the base. */
function readBound(base: SimpleType, name: (typeof BOUND_FACETS)[number], facet: WrittenFacet): Bound {
  const [{ text, value }] = valueIn(derive(base, { facets: { [name]: undefined } }), facet);
  return { text, value };
}

function compare({ primitive }: SimpleType, a: Facets[Ranked], b: Facets[Ranked]): number {
  if (typeof a === "number") return a - (b as number);
  return primitive.compare?.(a?.value, (b as Bound).value) as number;
}

function show(value: Facets[Ranked | "whiteSpace"]): string {
  return typeof value === "object" ? value.text : String(value);
}

function checkTogether(facets: Facets, base: SimpleType, given: ReadonlyMap<string, WrittenFacet>): void {
  for (const [one, other] of RIVALS) {
    // Beside a length, a least or greatest length may only be inherited, or repeated.
    const isRival =
      one === "length" ? facets.length !== undefined && facets[other] !== base.facets[other] : given.has(one);
    if (isRival)
      given
        .get(other)
        ?.fail(
          one === "length" ? "length-minLength-maxLength" : `${one}-${other}`,
          `${other} cannot stand beside ${one}`,
        );
  }
  for (const [low, relation, high] of CONSISTENT) {
    if (facets[low] === undefined || facets[high] === undefined) continue;
    const excess = compare(base, facets[low], facets[high]);
    if (excess > 0 || (excess === 0 && relation === "<"))
      (given.get(low) ?? given.get(high))?.fail(
        `${low}-less-than-${relation === "<" ? "" : "equal-to-"}${high}`,
        `${low} ${show(facets[low])} leaves no value under ${high} ${show(facets[high])}`,
      );
  }
}
