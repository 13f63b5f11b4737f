import type { PipelineConfiguration, SchemaType } from "@x/receiver-core";

/** The built-in types of XML Schema and XPath, as each base with the types derived from it. */
const DERIVED: Readonly<Record<string, string>> = {
  anyType: "untyped anySimpleType",
  anySimpleType: "anyAtomicType IDREFS NMTOKENS ENTITIES",
  anyAtomicType:
    "untypedAtomic string boolean decimal float double duration dateTime time date gYearMonth gYear " +
    "gMonthDay gDay gMonth hexBinary base64Binary anyURI QName NOTATION",
  string: "normalizedString",
  normalizedString: "token",
  token: "language NMTOKEN Name",
  Name: "NCName",
  NCName: "ID IDREF ENTITY",
  decimal: "integer",
  integer: "nonPositiveInteger long nonNegativeInteger",
  nonPositiveInteger: "negativeInteger",
  long: "int",
  int: "short",
  short: "byte",
  nonNegativeInteger: "unsignedLong positiveInteger",
  unsignedLong: "unsignedInt",
  unsignedInt: "unsignedShort",
  unsignedShort: "unsignedByte",
  duration: "yearMonthDuration dayTimeDuration",
  dateTime: "dateTimeStamp",
};

const BASES = new Map(
  Object.entries(DERIVED).flatMap(([base, types]) =>
    types.split(" ").map((type) => [`xs:${type}`, `xs:${base}`]),
  ),
);

export function isBuiltIn(type: string): boolean {
  return BASES.has(type) || type === "xs:anyType" || type === "xs:numeric";
}

/** What a validator knows of the types of its schema. */
export type BaseTypeOf = PipelineConfiguration["baseTypeOf"];

export function derivesFrom(type: string, ancestor: string, baseTypeOf?: BaseTypeOf): boolean {
  if (ancestor === "xs:anyType") return true;
  if (ancestor === "xs:numeric")
    return ["xs:decimal", "xs:float", "xs:double"].some((it) => derivesFrom(type, it, baseTypeOf));
  for (
    let step: string | undefined = type;
    step !== undefined;
    step = BASES.get(step) ?? baseTypeOf?.(step as SchemaType)
  ) {
    if (step === ancestor) return true;
  }
  return false;
}
