import type { NamespaceMap } from "@x/receiver-core";
import { type Decimal, digitsOf } from "./decimal.ts";
import {
  badItem,
  type Fault,
  fitsNoMember,
  miscounted,
  misspelt,
  outOfBounds,
  unlisted,
  unmatched,
} from "./faults.ts";
import { STRING } from "./primitives.ts";
import type { SimpleType } from "./simple-type.ts";
import { normalize, wordsOf } from "./strings.ts";

/** An atomic value, with the type that took it. A list has one for each item. */
export interface Atom {
  readonly type: SimpleType;
  readonly text: string;
  readonly value: unknown;
}

/** Equal for equal values. */
export function valueKey(atoms: readonly Atom[]): string {
  return atoms.length === 1
    ? atomKey(atoms[0].type, atoms[0].value)
    : `\0${atoms.map((atom) => valueKey([atom])).join("\0")}`;
}

/** No XML text holds U+0000, so a string is its own key. */
function atomKey({ primitive }: SimpleType, value: unknown): string {
  return primitive === STRING ? (value as string) : `${primitive.name}\0${primitive.key(value)}`;
}

/**
 * What is wrong with `text` as a value of `type`, if anything.
 * @param atoms Gets the value, if that is wanted.
 */
export function checkValue(
  type: SimpleType,
  text: string,
  namespaces: NamespaceMap,
  atoms?: Atom[],
): Fault | undefined {
  if (type.variety === "atomic")
    return checkAtom(type, normalize(text, type.facets.whiteSpace), namespaces, atoms);
  const own: Atom[] = [];
  const fault = (type.variety === "list" ? checkList : checkUnion)(type, text, namespaces, own);
  if (fault) return fault;
  const { patterns, enumeration } = type.facets;
  if (patterns.length > 0 || enumeration) {
    const normal = own.map((atom) => atom.text).join(" ");
    for (const pattern of patterns) if (!pattern.matches(normal)) return unmatched(pattern, normal);
    if (enumeration?.has(valueKey(own)) === false) return unlisted(enumeration, normal);
  }
  if (atoms) for (const atom of own) atoms.push(atom);
  return undefined;
}

function checkList(
  type: SimpleType,
  text: string,
  namespaces: NamespaceMap,
  atoms: Atom[],
): Fault | undefined {
  const words = wordsOf(text);
  for (let i = 0; i < words.length; i++) {
    const fault = checkValue(type.itemType as SimpleType, words[i], namespaces, atoms);
    if (fault) return badItem(fault, i + 1);
  }
  return checkLength(type, words.length, text);
}

function checkUnion(
  type: SimpleType,
  text: string,
  namespaces: NamespaceMap,
  atoms: Atom[],
): Fault | undefined {
  for (const member of type.members)
    if (checkValue(member, text, namespaces, atoms) === undefined) return undefined;
  return fitsNoMember(type, text);
}

function checkAtom(
  type: SimpleType,
  text: string,
  namespaces: NamespaceMap,
  atoms: Atom[] | undefined,
): Fault | undefined {
  const { primitive, spelling, facets } = type;
  if (spelling !== undefined && !spelling.test(text)) return misspelt(type, text);
  const value = primitive === STRING ? text : primitive.parse(text, namespaces);
  if (value === undefined) return misspelt(type, text);
  const { patterns, enumeration } = facets;
  if (enumeration !== undefined && !enumeration.has(atomKey(type, value))) return unlisted(enumeration, text);
  for (let i = 0; i < patterns.length; i++)
    if (!patterns[i].matches(text)) return unmatched(patterns[i], text);
  let fault: Fault | undefined;
  if ((facets.length ?? facets.minLength ?? facets.maxLength) !== undefined) {
    // The length facets hold for every QName and NOTATION.
    if (primitive.length) fault = checkLength(type, primitive.length(value), text);
  } else if (primitive !== STRING) {
    fault = checkBounds(type, value, text) ?? checkDigits(type, value as Decimal, text);
  }
  if (fault === undefined) atoms?.push({ type, text, value });
  return fault;
}

export function checkLength(type: SimpleType, count: number, text: string): Fault | undefined {
  const { length = count, minLength = count, maxLength = count } = type.facets;
  if (count !== length) return miscounted(type, "length", count, text);
  if (count < minLength) return miscounted(type, "minLength", count, text);
  return count > maxLength ? miscounted(type, "maxLength", count, text) : undefined;
}

/** The tests are negated so that a value which cannot be compared with a bound fails. */
function checkBounds({ facets, primitive }: SimpleType, value: unknown, text: string): Fault | undefined {
  const { compare } = primitive;
  if (compare === undefined) return undefined;
  const { minInclusive, minExclusive, maxInclusive, maxExclusive } = facets;
  if (minInclusive && !(compare(value, minInclusive.value) >= 0))
    return outOfBounds("minInclusive", minInclusive, text);
  if (minExclusive && !(compare(value, minExclusive.value) > 0))
    return outOfBounds("minExclusive", minExclusive, text);
  if (maxInclusive && !(compare(value, maxInclusive.value) <= 0))
    return outOfBounds("maxInclusive", maxInclusive, text);
  if (maxExclusive && !(compare(value, maxExclusive.value) < 0))
    return outOfBounds("maxExclusive", maxExclusive, text);
  return undefined;
}

function checkDigits(type: SimpleType, value: Decimal, text: string): Fault | undefined {
  const { totalDigits, fractionDigits } = type.facets;
  if (totalDigits === undefined && (fractionDigits === undefined || typeof value === "number"))
    return undefined;
  const { whole, fraction } = digitsOf(value);
  if (fraction.length > (fractionDigits ?? Infinity))
    return miscounted(type, "fractionDigits", fraction.length, text);
  const total = whole.length + fraction.length;
  return total > (totalDigits ?? Infinity) ? miscounted(type, "totalDigits", total, text) : undefined;
}
