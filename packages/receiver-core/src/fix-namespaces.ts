import { type NodeName, XML_NAMESPACE } from "./names.ts";
import { NamespaceMap } from "./namespaces.ts";
import type { StartTag } from "./tag.ts";

/** Whether `namespaces` lets the name be written as it is. */
function isBound({ prefix, uri }: NodeName, namespaces: NamespaceMap, isAttribute: boolean): boolean {
  if (isAttribute && prefix === "") return uri === "";
  return (namespaces.get(prefix) ?? "") === uri;
}

/**
 * The tag with every binding that its names need; `tag` itself if it has them. A name gets another prefix
 * where its own is taken by an earlier name or by a declaration on this element.
 * @param inherited The bindings that the element did not declare itself, and so may override.
 */
export function fixNamespaces(tag: StartTag, inherited: NamespaceMap = NamespaceMap.EMPTY): StartTag {
  const { namespaces, attributes } = tag;
  let isWhole = isBound(tag.name, namespaces, false);
  for (let i = 0; isWhole && i < attributes.length; i++)
    isWhole = isBound(attributes[i].name, namespaces, true);
  return isWhole ? tag : repair(tag, inherited);
}

function repair(tag: StartTag, inherited: NamespaceMap): StartTag {
  const { namespaces } = tag;
  const taken = new Map(namespaces.declarationsSince(inherited).map(({ prefix, uri }) => [prefix, uri]));
  const invented = new Map([[XML_NAMESPACE, "xml"]]);
  let serial = 0;
  const invent = ({ prefix, uri }: NodeName): string => {
    let fresh = invented.get(uri);
    while (fresh === undefined) {
      const candidate = `${prefix || "ns"}_${++serial}`;
      if (!taken.has(candidate) && namespaces.get(candidate) === undefined) fresh = candidate;
    }
    invented.set(uri, fresh);
    return fresh;
  };
  const fix = (name: NodeName, isAttribute: boolean): NodeName => {
    const { uri, localName } = name;
    if (uri === "") {
      if (!isAttribute && name.prefix === "") taken.set("", "");
      return name;
    }
    const isFree =
      (taken.get(name.prefix) || uri) === uri && (name.prefix === "xml") === (uri === XML_NAMESPACE);
    const prefix = isFree && !(isAttribute && name.prefix === "") ? name.prefix : invent(name);
    taken.set(prefix, uri);
    return prefix === name.prefix ? name : { prefix, uri, localName };
  };

  const name = fix(tag.name, false);
  const attributes = tag.attributes.map((attribute) => ({ ...attribute, name: fix(attribute.name, true) }));
  const bindings = [...taken].map(([prefix, uri]) => ({ prefix, uri }));
  return { ...tag, name, attributes, namespaces: namespaces.declare(bindings) };
}
