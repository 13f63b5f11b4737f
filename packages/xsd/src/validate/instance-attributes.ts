import type { Attribute, StartTag } from "@x/receiver-core";
import { type Components, Derivation, type Type } from "../components.ts";
import { parseQName } from "../datatypes/primitives.ts";
import { normalize, wordsOf } from "../datatypes/strings.ts";
import { spell, XSI_NAMESPACE } from "../names.ts";
import { ANY_TYPE, derivesFrom, describeType } from "../types.ts";
import { listed, quote } from "../wording.ts";
import { advise } from "./advice.ts";
import type { Findings } from "./findings.ts";
import type { Frame } from "./frame.ts";

function instanceAttribute({ attributes }: StartTag, localName: string): Attribute | undefined {
  return attributes.find(({ name }) => name.localName === localName && name.uri === XSI_NAMESPACE);
}

export function hasInstanceAttributes({ attributes }: StartTag): boolean {
  for (let i = 0; i < attributes.length; i++) if (attributes[i].name.uri === XSI_NAMESPACE) return true;
  return false;
}

export function hasStatedType(tag: StartTag): boolean {
  return instanceAttribute(tag, "type") !== undefined;
}

/**
 * The files that a tag names in `xsi:schemaLocation` and `xsi:noNamespaceSchemaLocation`, as they are written. A
 * validator ignores them. If you trust the document, resolve them against its URL and compile them.
 */
export function schemaLocationsOf(tag: StartTag): string[] {
  const pairs = wordsOf(instanceAttribute(tag, "schemaLocation")?.value ?? "");
  const single = normalize(instanceAttribute(tag, "noNamespaceSchemaLocation")?.value ?? "", "collapse");
  return [...pairs.filter((_, i) => i % 2 === 1), ...(single === "" ? [] : [single])];
}

/** The concrete types that `xsi:type` could name on this element. */
function candidatesFor({ declaration }: Frame, declared: Type, { types }: Components): Type[] {
  const blocked = blockedBy(declaration?.block ?? 0, declared);
  const all = types.names().map((name) => types.get(name) as Type);
  return all.filter(
    (type) => !(type.kind === "complex" && type.isAbstract) && derivesFrom(type, declared, blocked),
  );
}

function blockedBy(block: number, declared: Type): number {
  return (
    (block | (declared.kind === "complex" ? declared.block : 0)) &
    (Derivation.extension | Derivation.restriction)
  );
}

/** The declared type, or the one that `xsi:type` puts in its place. There is none after an error. */
export function governingType(frame: Frame, components: Components, findings: Findings): Type | undefined {
  const { tag, declaration } = frame;
  const declared = declaration?.type ?? ANY_TYPE;
  const stated = instanceAttribute(tag, "type");
  const refuse = (code: string, problem: string): undefined => {
    const names = candidatesFor(frame, declared, components).flatMap((type) => type.name ?? []);
    const guess =
      name && code === "cvc-elt.4.2" ? advise(name, names, tag.namespaces, true)?.advice : undefined;
    const choices = listed(names.map((it) => spell(it, tag.namespaces)));
    findings.report(
      code,
      `${problem}; ${guess ?? (choices ? `expected xsi:type to be ${choices}` : "no named type can stand here")}`,
      frame,
      stated?.name,
    );
  };
  const name = stated && parseQName(normalize(stated.value, "collapse"), tag.namespaces);
  if (stated && name === undefined)
    return refuse("cvc-elt.4.1", `${quote(stated.value)} is no name, or its prefix is not declared`);
  const type = name ? components.types.get(name) : declared;
  if (type === undefined)
    return refuse("cvc-elt.4.2", `the schema has no type ${quote(stated?.value ?? "")}`);
  if (!derivesFrom(type, declared, blockedBy(declaration?.block ?? 0, declared))) {
    const why = derivesFrom(type, declared) ? "is blocked from standing for" : "is not derived from";
    return refuse("cvc-elt.4.3", `${describeType(type)} ${why} ${describeType(declared)}`);
  }
  return type.kind === "complex" && type.isAbstract
    ? refuse("cvc-type.2", `${describeType(type)} is abstract`)
    : type;
}

/** Whether `xsi:nil` says that the element is empty. */
export function isNilled(frame: Frame, findings: Findings): boolean {
  const { declaration, label } = frame;
  const nil = instanceAttribute(frame.tag, "nil");
  if (nil === undefined || declaration === undefined) return false;
  const isTrue = /^(true|1)$/.test(normalize(nil.value, "collapse"));
  if (!declaration.isNillable)
    findings.report("cvc-elt.3.1", `${label} is not nillable; expected no xsi:nil`, frame, nil.name);
  else if (isTrue && declaration.value?.isFixed)
    findings.report("cvc-elt.3.2.2", `${label} has a fixed value, and so cannot be nil`, frame, nil.name);
  return isTrue;
}
