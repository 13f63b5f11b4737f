import {
  type Attribute,
  copyString,
  type Location,
  NamespaceMap,
  refuseUnexpanded,
  Sink,
  type SourceText,
  type StartTag,
  unexpandedEntityError,
  type XmlChild,
  type XmlNode,
} from "@x/receiver-core";
import { locationOf, type Node } from "./evaluate/node.ts";
import { sendStart } from "./stream/listener.ts";

/** A node of the growing tree, with all inside it, as the immutable kind that users get. */
export function toItem(top: Node): XmlNode {
  const unfinished: [Node, XmlChild[]][] = [];
  const convert = (node: Node): XmlNode => {
    if (node.kind !== "element" && node.kind !== "document") return toLeaf(node);
    const children: XmlChild[] = [];
    unfinished.push([node, children]);
    if (node.tag === undefined) return { kind: "document", children };
    refuseUnexpanded(node.tag);
    const { name, namespaces, type } = node.tag;
    const attributes = node.tag.attributes.map((it) => ({ ...it, value: copyString(`${it.value}`) }));
    const inherited = node.parent?.tag?.namespaces ?? NamespaceMap.EMPTY;
    return { kind: "element", name, attributes, namespaces, inherited, type, children, ...sourceOf(node) };
  };
  const item = convert(top);
  for (let next = unfinished.pop(); next !== undefined; next = unfinished.pop()) {
    for (let child = next[0].first; child !== undefined; child = child.next) {
      if (child.kind !== "other") next[1].push(convert(child) as XmlChild);
    }
  }
  return item;
}

function toLeaf(node: Node): XmlNode {
  if (node.unexpanded !== undefined) throw unexpandedEntityError(node.unexpanded, locationOf(node));
  const { kind, name } = node;
  const value = copyString(node.value);
  if (kind === "attribute") return { kind, name, value, type: attributeOf(node)?.type ?? "xs:untypedAtomic" };
  if (kind === "namespace") return { kind, prefix: name.localName, uri: value };
  if (kind === "processing-instruction")
    return { kind, target: name.localName, data: value, ...sourceOf(node) };
  if (kind === "comment") return { kind, value, ...sourceOf(node) };
  if (node.location?.source === undefined) return { kind: "text", value };
  const sources: SourceText[] = [];
  const gather = (_: string, location?: Location): unknown =>
    location?.source && sources.push(location.source);
  sendStart(node, Object.assign(new Sink(), { characters: gather }));
  return { kind: "text", value, sources };
}

function sourceOf({ location }: Node): { source: SourceText } | undefined {
  return location?.source && { source: location.source };
}

/** There is none for one that is yet to be created. */
export function attributeOf({ parent, rank }: Node): Attribute | undefined {
  return ((parent as Node).tag as StartTag).attributes[rank - 1];
}
