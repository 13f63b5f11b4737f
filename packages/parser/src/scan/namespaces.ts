import {
  type Attribute,
  copyString,
  expandedName,
  type NameCoder,
  type NamespaceBinding,
  type NamespaceMap,
  type NodeName,
  qualifiedName,
  XML_NAMESPACE,
  XMLNS_NAMESPACE,
  XmlError,
} from "@x/receiver-core";
import { shorten } from "../input/bytes.ts";
import { advice } from "../repair/repairs.ts";
import type { NameEntry } from "./name-cache.ts";

/** Namespaces §3: the binding that an `xmlns` attribute declares. */
export function declaredBinding(
  entry: NameEntry,
  uri: string,
  pool: NameCoder | undefined,
): NamespaceBinding {
  const prefix = entry.prefix === "" ? "" : entry.localName;
  const refuse = (problem: string): never => {
    throw new XmlError("XML_BAD_NAMESPACE", `${shorten(entry.qualified)} ${problem}`);
  };
  if (prefix === "xmlns") refuse("cannot be declared; remove it");
  if (prefix === "xml" && uri !== XML_NAMESPACE) refuse(`can only be ${XML_NAMESPACE}`);
  if (prefix !== "xml" && (uri === XML_NAMESPACE || uri === XMLNS_NAMESPACE))
    refuse(`cannot be the reserved ${uri}`);
  if (prefix !== "" && uri === "") refuse("is empty, but XML 1.0 cannot unbind a prefix; remove it");
  const binding = { prefix, uri: copyString(uri) };
  return pool === undefined || prefix === "xml" ? binding : pool.codeBinding(binding);
}

export function makeName(
  { prefix, localName }: NameEntry,
  uri: string,
  pool: NameCoder | undefined,
): NodeName {
  const name = { prefix, uri, localName };
  return pool === undefined ? name : pool.codeName(name);
}

/** The name of an element, or of an attribute with a prefix. The entry remembers it for the next tag. */
export function resolveName(entry: NameEntry, scope: NamespaceMap, pool: NameCoder | undefined): NodeName {
  const uri = scope.get(entry.prefix);
  if (uri === undefined) {
    const prefix = shorten(entry.prefix);
    const cure =
      prefix === "xmlns"
        ? "it is reserved for declarations"
        : `add xmlns:${prefix}="..."${advice("gives it a namespace of its own")}`;
    throw new XmlError(
      "XML_UNBOUND_PREFIX",
      `the prefix of "${shorten(entry.qualified)}" is not declared; ${cure}`,
    );
  }
  if (entry.resolved?.uri !== uri) {
    entry.resolved = makeName(entry, uri, pool);
    entry.judgedAsElement = entry.judgedAsAttribute = undefined;
  }
  entry.scope = scope;
  return entry.resolved as NodeName;
}

/** Namespaces §6.3: two prefixes for one namespace must not give one attribute twice. */
export function checkDistinctNames(attributes: readonly Attribute[]): void {
  const seen = new Map<string, NodeName>();
  const uriNumbers = new Map<string, number>();
  for (const { name } of attributes) {
    if (name.prefix === "") continue;
    // A number stands for the URI, so that a long one is not copied into every key.
    if (!uriNumbers.has(name.uri)) uriNumbers.set(name.uri, uriNumbers.size);
    const key = `${uriNumbers.get(name.uri)} ${name.localName}`;
    const twin = seen.get(key);
    if (twin !== undefined) {
      const both = shorten(`${qualifiedName(twin)} and ${qualifiedName(name)}`);
      throw new XmlError(
        "XML_DUPLICATE_ATTRIBUTE",
        `${both} are both ${shorten(expandedName(name))}; remove one`,
      );
    }
    seen.set(key, name);
  }
}
