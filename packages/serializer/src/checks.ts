import {
  type Attribute,
  type DocType,
  isNCName,
  type NamespaceBinding,
  type NodeName,
  qualifiedName,
  XML_NAMESPACE,
  XMLNS_NAMESPACE,
  XmlError,
} from "@x/receiver-core";
import { illegalCharacterError } from "@x/receiver-core/output";

export function illFormed(problem: string): XmlError {
  return new XmlError("SERE0003", `the output would not be well-formed: ${problem}`);
}

export function badName(name: string, problem = "is not a legal XML name"): XmlError {
  return new XmlError("SERE0005", `${JSON.stringify(name)} ${problem}`);
}

export function checkName(name: NodeName): void {
  const { prefix, uri, localName } = name;
  if (!isNCName(localName) || (prefix !== "" && !isNCName(prefix))) throw badName(qualifiedName(name));
  if (prefix === "xmlns") throw reservedName(name);
  if (prefix !== "" && uri === "")
    throw badName(qualifiedName(name), "has a prefix but no namespace; give it one");
}

export function reservedName(name: NodeName): XmlError {
  return badName(
    qualifiedName(name),
    "is reserved for namespace declarations; put it in the tag's namespaces",
  );
}

export function checkBinding({ prefix, uri }: NamespaceBinding): void {
  if (prefix !== "" && !isNCName(prefix)) throw badName(prefix, "is not a legal prefix");
  if (prefix === "xml" || prefix === "xmlns" || uri === XML_NAMESPACE || uri === XMLNS_NAMESPACE) {
    throw illFormed(`the prefix "${prefix}" cannot be bound to ${uri}`);
  }
}

export function checkDistinct(attributes: readonly Attribute[]): void {
  // Comparing every pair is quickest for the few attributes that most tags have.
  let mayRepeat = attributes.length > 12;
  for (let i = 1; i < attributes.length && !mayRepeat; i++) {
    for (let j = 0; j < i; j++) mayRepeat ||= attributes[i].name.localName === attributes[j].name.localName;
  }
  if (!mayRepeat) return;
  const urisByLocalName = new Map<string, Set<string>>();
  for (const { name } of attributes) {
    const uris = urisByLocalName.get(name.localName) ?? new Set();
    if (uris.has(name.uri)) throw illFormed(`the attribute ${qualifiedName(name)} is given twice`);
    urisByLocalName.set(name.localName, uris.add(name.uri));
  }
}

export function checkCharacters(markup: string): void {
  const illegal = /[^\t\n\r -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u.exec(markup);
  if (illegal) throw illegalCharacterError(illegal[0].charCodeAt(0));
}

export function checkComment(text: string): void {
  if (text.includes("--") || text.endsWith("-")) throw illFormed('a comment cannot hold "--" or end in "-"');
}

export function checkInstruction(target: string, data: string): void {
  if (!isNCName(target) || target.toLowerCase() === "xml") throw badName(target, "is not a legal target");
  if (data.includes("?>")) throw illFormed('a processing instruction cannot hold "?>"');
}

export function checkDocType({ name, publicId, systemId, internalSubset }: DocType): void {
  if (!isNCName(name.replaceAll(":", "_"))) throw badName(name);
  if (publicId !== undefined && (systemId === undefined || /[^-\w \r\n'()+,./:=?;!*#@$%]/.test(publicId))) {
    throw illFormed("a public identifier needs a system identifier, and holds only plain ASCII");
  }
  if (systemId?.includes('"') && systemId.includes("'"))
    throw illFormed("a system identifier cannot hold both quotes");
  if (internalSubset) throw illFormed("an internal subset is written only when it is marked CHECKED");
}
