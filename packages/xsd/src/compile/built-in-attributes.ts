import { XML_NAMESPACE } from "@x/receiver-core";
import type { AttributeDeclaration, AttributeSet } from "../components.ts";
import { builtIn } from "../datatypes/built-ins.ts";
import { ANY_SIMPLE_TYPE, derive, listOf, type SimpleType } from "../datatypes/simple-type.ts";
import { isSameName, type Name, XSI_NAMESPACE } from "../names.ts";

function oneOf(base: string, ...values: string[]): SimpleType {
  return derive(builtIn(base), { facets: { enumeration: new Map(values.map((value) => [value, value])) } });
}

function declare(uri: string, types: Readonly<Record<string, SimpleType>>): AttributeDeclaration[] {
  return Object.entries(types).map(([localName, type]) => ({
    name: { uri, localName },
    type,
    value: undefined,
  }));
}

export const XML_ATTRIBUTES: readonly AttributeDeclaration[] = declare(XML_NAMESPACE, {
  lang: derive(ANY_SIMPLE_TYPE, { variety: "union", members: [builtIn("language"), oneOf("string", "")] }),
  space: oneOf("NCName", "default", "preserve"),
  base: builtIn("anyURI"),
  id: builtIn("ID"),
});

export const XSI_ATTRIBUTES: readonly AttributeDeclaration[] = declare(XSI_NAMESPACE, {
  type: builtIn("QName"),
  nil: builtIn("boolean"),
  schemaLocation: listOf(builtIn("anyURI")),
  noNamespaceSchemaLocation: builtIn("anyURI"),
});

export function builtInAttribute(name: Name): AttributeDeclaration | undefined {
  return [...XML_ATTRIBUTES, ...XSI_ATTRIBUTES].find((declaration) => isSameName(declaration.name, name));
}

export function builtInAttributeGroup(name: Name): AttributeSet | undefined {
  if (!isSameName(name, { uri: XML_NAMESPACE, localName: "specialAttrs" })) return undefined;
  return {
    uses: XML_ATTRIBUTES.map((declaration) => ({ ...declaration, isRequired: false })),
    wildcard: undefined,
  };
}
