import {
  type Location,
  type NodeName,
  type Receiver,
  type StartTag,
  XML_NAMESPACE,
  type XmlNode,
} from "@x/receiver-core";

/** `other` is an event that XPath has no node for, such as a DOCTYPE. No step sees it. */
export type Kind = XmlNode["kind"] | "other";

/** An event that can be sent later. */
export type Deferred = (out: Receiver) => void;

const NO_NAME: NodeName = { prefix: "", uri: "", localName: "" };

/** A node of a tree that may still be growing, and from which what is no longer needed is cut. */
export class Node {
  // Shaped for V8: all kinds share one shape, and plain fields set in the constructor are the cheapest to make.
  declare readonly kind: Kind;
  declare readonly parent: Node | undefined;
  /** Its place in the document. An element's namespaces and attributes share its `order`, and follow by `rank`. */
  declare readonly order: number;
  declare rank: number;
  declare name: NodeName;
  declare tag: StartTag | undefined;
  /** The text of a node that has no children. */
  declare value: string;
  declare location: Location | undefined;
  declare properties: number;
  /** The events that it came as, if `value` alone does not tell. */
  declare events: Deferred[] | undefined;
  /** The name of an entity whose text is missing from `value`. */
  declare unexpanded: string | undefined;
  declare first: Node | undefined;
  declare last: Node | undefined;
  declare previous: Node | undefined;
  declare next: Node | undefined;
  /** Attributes and namespaces become nodes only when they are asked for. */
  declare attributes: Node[] | undefined;
  declare namespaces: Node[] | undefined;
  /** Attributes that it lacks, and that the path would create. No other step sees them. */
  declare missing: Node[] | undefined;
  declare isComplete: boolean;
  declare isMatch: boolean;
  /** Whether the matcher and the listener have had its start. */
  declare isEntered: boolean;
  declare isHeard: boolean;
  /** Whether the path has been followed through all of it. */
  declare isSearched: boolean;
  /** Whether nothing is cut from it while it is in the tree. */
  declare keepsAll: boolean;
  /** What it counts for against the limit, with what has been kept inside it. */
  declare size: number;

  constructor(kind: Kind, parent: Node | undefined, order: number) {
    this.kind = kind;
    this.parent = parent;
    this.order = order;
    this.rank = 0;
    this.name = NO_NAME;
    this.tag = undefined;
    this.value = "";
    this.location = undefined;
    this.properties = 0;
    this.events = undefined;
    this.unexpanded = undefined;
    this.first = undefined;
    this.last = undefined;
    this.previous = undefined;
    this.next = undefined;
    this.attributes = undefined;
    this.namespaces = undefined;
    this.missing = undefined;
    this.isComplete = true;
    this.isMatch = false;
    this.isEntered = false;
    this.isHeard = false;
    this.isSearched = false;
    this.keepsAll = false;
    this.size = 0;
  }

  link(): void {
    const parent = this.parent as Node;
    this.previous = parent.last;
    if (parent.last) parent.last.next = this;
    else parent.first = this;
    parent.last = this;
  }

  unlink(): void {
    const { previous, next } = this;
    const parent = this.parent as Node;
    if (previous) previous.next = next;
    else parent.first = next;
    if (next) next.previous = previous;
    else parent.last = previous;
    this.previous = this.next = undefined;
  }
}

const NONE: readonly Node[] = [];

export function attributesOf(element: Node): readonly Node[] {
  if (element.tag === undefined || element.tag.attributes.length === 0) return NONE;
  element.attributes ??= element.tag.attributes.map(({ name, value, references }, i) => {
    const node = part("attribute", element, name, `${value}`, i + 1);
    node.unexpanded = references?.[0]?.name;
    return node;
  });
  return element.attributes;
}

export function namespacesOf(element: Node): readonly Node[] {
  if (element.tag === undefined) return NONE;
  element.namespaces ??= [{ prefix: "xml", uri: XML_NAMESPACE }, ...element.tag.namespaces].map(
    ({ prefix, uri }, i, all) =>
      part("namespace", element, plainName(prefix), uri, (i + 1) / (all.length + 1)),
  );
  return element.namespaces;
}

export function plainName(localName: string): NodeName {
  return { prefix: "", uri: "", localName };
}

export function part(kind: Kind, element: Node, name: NodeName, value: string, rank: number): Node {
  const node = new Node(kind, element, element.order);
  node.name = name;
  node.value = value;
  node.rank = rank;
  return node;
}

export function inDocumentOrder(a: Node, b: Node): number {
  return a.order - b.order || a.rank - b.rank;
}

/** Where a node stands in the input; for an attribute, where its element does. */
export function locationOf(node: Node): Location | undefined {
  return node.location ?? node.parent?.location;
}
