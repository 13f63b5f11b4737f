import {
  type NamespaceBinding,
  type NamespaceMap,
  type NodeName,
  nodeName,
  startTag,
  type XmlChild,
  type XmlElement,
} from "@x/receiver-core";

/**
 * The names of new elements whose namespace waits for a parent, each with the element's own declarations. The name
 * is the key because it survives a spread.
 */
const waiting = /* @__PURE__ */ new WeakMap<NodeName, readonly NamespaceBinding[]>();

/** A name that means what it will in the element's place. */
export function waitingName(written: string, declarations: readonly NamespaceBinding[]): NodeName {
  const name = nodeName(written);
  waiting.set(name, declarations);
  return name;
}

export function isWaiting({ name }: XmlElement): boolean {
  return waiting.has(name);
}

/** Whether it has a prefix that nothing has bound yet. */
export function isUnbound({ prefix, uri }: NodeName): boolean {
  return prefix !== "" && uri === "";
}

/** A new element with its names read in `scope`. Any other node is itself, as is one whose prefix is still unknown. */
export function placed<Node extends XmlChild>(node: Node, scope: NamespaceMap): Node {
  if (node.kind !== "element") return node;
  const declarations = waiting.get(node.name);
  if (declarations === undefined) return node;
  const namespaces = scope.declare([...node.namespaces, ...declarations]);
  const name = { ...node.name, uri: namespaces.get(node.name.prefix) ?? "" };
  if (isUnbound(name)) return node;
  const element = withBindings({ ...node, name, namespaces, inherited: scope });
  return { ...node, ...element, children: node.children.map((it) => placed(it, element.namespaces)) };
}

/** The element with the URIs that its attributes' prefixes have there, and the bindings that its names need. */
export function withBindings(element: XmlElement): XmlElement {
  const { name, namespaces } = element;
  const given = element.attributes.map((it) => {
    const uri = isUnbound(it.name) ? namespaces.get(it.name.prefix) : undefined;
    return uri === undefined ? it : { ...it, name: { ...it.name, uri } };
  });
  const fixed = startTag(name, { attributes: given, namespaces });
  const attributes = fixed.attributes.map((it, i) => (it.name === given[i].name ? given[i] : it));
  return { ...element, name: fixed.name, attributes, namespaces: fixed.namespaces };
}
