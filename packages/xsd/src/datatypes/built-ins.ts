import { XS_NAMESPACE } from "../names.ts";
import { parseDecimal, smallInteger } from "./decimal.ts";
import { PRIMITIVES, STRING } from "./primitives.ts";
import { ANY_SIMPLE_TYPE, type Bound, derive, listOf, type SimpleType } from "./simple-type.ts";
import { isLanguage, isLocalName, isName, isNameToken } from "./strings.ts";

const INTEGERS: readonly (readonly [name: string, base: string, min?: bigint, max?: bigint])[] = [
  ["nonPositiveInteger", "integer", undefined, 0n],
  ["negativeInteger", "nonPositiveInteger", undefined, -1n],
  ["long", "integer", -(2n ** 63n), 2n ** 63n - 1n],
  ["int", "long", -(2n ** 31n), 2n ** 31n - 1n],
  ["short", "int", -32768n, 32767n],
  ["byte", "short", -128n, 127n],
  ["nonNegativeInteger", "integer", 0n],
  ["unsignedLong", "nonNegativeInteger", 0n, 2n ** 64n - 1n],
  ["unsignedInt", "unsignedLong", 0n, 2n ** 32n - 1n],
  ["unsignedShort", "unsignedInt", 0n, 65535n],
  ["unsignedByte", "unsignedShort", 0n, 255n],
  ["positiveInteger", "nonNegativeInteger", 1n],
];

function boundOf(limit: bigint | undefined): Bound | undefined {
  return limit === undefined ? undefined : { text: String(limit), value: parseDecimal(String(limit)) };
}

function builtIns(): ReadonlyMap<string, SimpleType> {
  const types = new Map([["anySimpleType", ANY_SIMPLE_TYPE]]);
  const get = (name: string): SimpleType => types.get(name) as SimpleType;
  const add = (localName: string, base: string, changes: Parameters<typeof derive>[1]): void =>
    void types.set(localName, derive(get(base), { name: { uri: XS_NAMESPACE, localName }, ...changes }));

  for (const primitive of PRIMITIVES) {
    const collapsing = { facets: { whiteSpace: "collapse" }, fixed: new Set(["whiteSpace"]) } as const;
    add(primitive.name, "anySimpleType", { primitive, ...(primitive === STRING ? {} : collapsing) });
  }
  add("normalizedString", "string", { facets: { whiteSpace: "replace" } });
  add("token", "normalizedString", { facets: { whiteSpace: "collapse" } });
  add("language", "token", { spelling: { looks: "a language tag such as en or de-CH", test: isLanguage } });
  add("NMTOKEN", "token", {
    spelling: { looks: 'letters, digits, ".", "-", "_" or ":"', test: isNameToken },
  });
  add("Name", "token", { spelling: { looks: "an XML name: no spaces, and no digit first", test: isName } });
  add("NCName", "Name", {
    spelling: { looks: "an XML name: no spaces or colons, and no digit first", test: isLocalName },
  });
  for (const role of ["ID", "IDREF", "ENTITY"] as const) add(role, "NCName", { role });
  for (const [localName, item] of Object.entries({
    NMTOKENS: "NMTOKEN",
    IDREFS: "IDREF",
    ENTITIES: "ENTITY",
  }))
    types.set(
      localName,
      listOf(get(item), { name: { uri: XS_NAMESPACE, localName }, facets: { minLength: 1 } }),
    );

  add("integer", "decimal", {
    spelling: { looks: "a whole number", test: (text) => smallInteger(text) >= 0 || /^[+-]?\d+$/.test(text) },
    facets: { fractionDigits: 0 },
    fixed: new Set(["whiteSpace", "fractionDigits"]),
  });
  for (const [name, base, min, max] of INTEGERS)
    add(name, base, { facets: { minInclusive: boundOf(min), maxInclusive: boundOf(max) } });
  return types;
}

/** By local name. */
export const BUILT_IN_TYPES: ReadonlyMap<string, SimpleType> = /* @__PURE__ */ builtIns();

export function builtIn(name: string): SimpleType {
  return BUILT_IN_TYPES.get(name) as SimpleType;
}
