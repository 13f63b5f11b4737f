import { nearest, XS_NAMESPACE } from "../names.ts";
import type { Pattern } from "../regex/pattern.ts";
import { counted, listed, quote, shorten } from "../wording.ts";
import type { BOUND_FACETS, Bound, SimpleType } from "./simple-type.ts";

/** Why a text is no value of a type. Its words are made only if they are asked for, since unions try and fail often. */
export interface Fault {
  /** The rule that it breaks. */
  readonly code: string;
  describe(): string;
}

const BOUND_WORDS = {
  minInclusive: "at least",
  minExclusive: "more than",
  maxInclusive: "at most",
  maxExclusive: "less than",
};
const COUNT_WORDS = {
  length: "exactly",
  minLength: "at least",
  maxLength: "at most",
  totalDigits: "at most",
  fractionDigits: "at most",
};

function fault(code: string, text: string, problem: () => string): Fault {
  return { code, describe: () => `${text === "" ? "the empty value" : quote(text)} ${problem()}` };
}

function builtInName(type: SimpleType): string {
  let named = type;
  while (named.name?.uri !== XS_NAMESPACE) named = named.base as SimpleType;
  return `xs:${named.name.localName}`;
}

export function misspelt(type: SimpleType, text: string): Fault {
  const { looks } = type.spelling ?? type.primitive;
  return fault(
    "cvc-datatype-valid.1.2.1",
    text,
    () => `is not a valid ${builtInName(type)}; expected ${looks}`,
  );
}

export function fitsNoMember({ members }: SimpleType, text: string): Fault {
  const wanted = (type: SimpleType): string[] => {
    const { name, facets, variety } = type;
    if (facets.enumeration) return [...facets.enumeration.values()].map(quote);
    if (name !== undefined && name.uri !== XS_NAMESPACE) return [`the type ${name.localName}`];
    if (variety !== "atomic") return [`a ${variety}`];
    return [name ? builtInName(type) : `a restricted ${builtInName(type)}`];
  };
  const problem = (): string => `fits no member of its union; expected ${listed(members.flatMap(wanted))}`;
  return fault("cvc-datatype-valid.1.2.3", text, problem);
}

export function badItem(item: Fault, position: number): Fault {
  return { code: item.code, describe: () => `in item ${position} of the list, ${item.describe()}` };
}

export function unmatched({ sources }: Pattern, text: string): Fault {
  const problem = (): string => `does not match the pattern ${listed(sources.map((it) => shorten(it, 200)))}`;
  return fault("cvc-pattern-valid", text, problem);
}

export function unlisted(enumeration: ReadonlyMap<string, string>, text: string): Fault {
  return fault("cvc-enumeration-valid", text, () => {
    const guess = nearest(text, enumeration.values(), String);
    const hint = guess === undefined ? "" : `did you mean ${quote(guess)}? `;
    return `is not an allowed value; ${hint}expected ${listed([...enumeration.values()].map(quote))}`;
  });
}

export function outOfBounds(facet: (typeof BOUND_FACETS)[number], bound: Bound, text: string): Fault {
  return fault(
    `cvc-${facet}-valid`,
    text,
    () => `is out of range; expected ${BOUND_WORDS[facet]} ${bound.text}`,
  );
}

export function miscounted(
  type: SimpleType,
  facet: keyof typeof COUNT_WORDS,
  count: number,
  text: string,
): Fault {
  return fault(`cvc-${facet}-valid`, text, () => {
    let unit = type.primitive.name.endsWith("Binary") ? "byte" : "character";
    if (type.variety === "list") unit = "item";
    if (facet.endsWith("Digits")) unit = facet === "totalDigits" ? "digit" : "decimal place";
    return `has ${counted(count, unit)}; expected ${COUNT_WORDS[facet]} ${type.facets[facet]}`;
  });
}
