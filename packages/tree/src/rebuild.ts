import {
  type AtomicValue,
  asText,
  flatten,
  type Item,
  itemKind,
  NamespaceMap,
  type NodeName,
  qualifiedName,
  stringValue,
  type XmlChild,
  type XmlDocument,
  type XmlElement,
  XmlError,
} from "@x/receiver-core";
import { nameTest, readName, toNodeName } from "./names.ts";
import { isUnbound, isWaiting, placed, waitingName, withBindings } from "./placement.ts";
import { child } from "./read.ts";

/** What goes into an element. A value is text, never markup; `null` is nothing. */
export type Content = XmlChild | AtomicValue | null | readonly Content[];

/** Attributes by name. `null` is none. */
export type AttributeValues = Readonly<Record<string, string | number | bigint | boolean | null>>;

const DECLARATION = /^xmlns(?::|$)/;

/**
 * Makes an element. Its name means what it does where the element is put, so an unprefixed one takes the default
 * namespace there. `Q{uri}local`, a `NodeName` or an `xmlns` attribute says otherwise.
 */
export function element(
  name: string | NodeName,
  attributes: AttributeValues = {},
  ...content: Content[]
): XmlElement {
  const entries = entriesOf(attributes);
  const declarations = entries
    .filter(([key, value]) => DECLARATION.test(key) && value !== null)
    .map(([key, uri]) => ({ prefix: key.replace(DECLARATION, ""), uri: asText(uri, `the value of ${key}`) }));
  const written = typeof name === "object" ? name : readName(name);
  const stated = typeof name === "object" ? name : toNodeName(written);
  const isStated = written.uri !== undefined || declarations.some(({ prefix }) => prefix === stated.prefix);
  const namespaces = NamespaceMap.EMPTY.declare(declarations);
  const bare: XmlElement = {
    kind: "element",
    name: written.uri === undefined ? waitingName(qualifiedName(stated), declarations) : stated,
    attributes: [],
    namespaces,
    type: "xs:untyped",
    children: [],
  };
  const plain = Object.fromEntries(entries.filter(([key]) => !DECLARATION.test(key)));
  return withContent(
    withAttributes(isStated ? withBindings(placed(bare, namespaces)) : bare, plain),
    content,
  );
}

/** A copy with other content. To add to it, give the old too: `withContent(a, a.children, more)`. */
export function withContent<Parent extends XmlElement | XmlDocument>(
  parent: Parent,
  ...content: Content[]
): Parent {
  if (!Array.isArray(parent?.children))
    throw new XmlError("XML_BAD_CALL", "only an element or a document can be given content");
  const scope = scopeOf(parent);
  const nodes: XmlChild[] = [];
  for (const member of flatten(content as Item)) {
    const node = member === null ? undefined : toChild(member as XmlChild | AtomicValue);
    if (node !== undefined) nodes.push(scope ? placed(node, scope) : node);
  }
  const isSame = nodes.length === parent.children.length && nodes.every((it, i) => it === parent.children[i]);
  return isSame ? parent : { ...parent, children: nodes };
}

/** A copy in which the first child element of that name has this content. If there is none, one is added last. */
export function withChild(parent: XmlElement, name: string | NodeName, ...content: Content[]): XmlElement {
  const old = child(parent, name);
  if (old === undefined) return withContent(parent, parent?.children, element(name, {}, content));
  return withContent(parent, parent.children.with(parent.children.indexOf(old), withContent(old, content)));
}

/** A copy with what `replace` returns in place of each child element of that name. `null` removes it. */
export function mapChildren<Parent extends XmlElement | XmlDocument>(
  parent: Parent,
  name: string | NodeName,
  replace: (child: XmlElement) => Content,
): Parent {
  const fits = nameTest(name);
  return withContent(
    parent,
    parent?.children?.map((node) => (node.kind === "element" && fits(node) ? replace(node) : node)),
  );
}

/** A copy with these attributes set in their places, added last, or for `null` removed. */
export function withAttributes(owner: XmlElement, values: AttributeValues): XmlElement {
  if (owner?.kind !== "element")
    throw new XmlError("XML_BAD_CALL", "only an element can be given attributes");
  let { attributes } = owner;
  for (const [key, given] of entriesOf(values)) {
    if (DECLARATION.test(key))
      throw new XmlError(
        "XML_BAD_CALL",
        `${key} is no attribute; write a name as Q{uri}local, and it is declared`,
      );
    const stated = toNodeName(readName(key));
    const name = isUnbound(stated) ? { ...stated, uri: owner.namespaces.get(stated.prefix) ?? "" } : stated;
    const index = attributes.findIndex((it) => isSameName(it.name, name));
    const value = given === null ? undefined : asText(given, `the value of ${key}`);
    const old = attributes[index];
    if (value === old?.value) continue;
    const fresh = {
      name: old?.name ?? name,
      value: value ?? "",
      type: "xs:untypedAtomic",
      properties: 0,
    } as const;
    if (value === undefined) attributes = attributes.toSpliced(index, 1);
    else attributes = old ? attributes.with(index, fresh) : [...attributes, fresh];
  }
  if (attributes === owner.attributes) return owner;
  return isWaiting(owner) ? { ...owner, attributes } : withBindings({ ...owner, attributes });
}

function entriesOf(values: AttributeValues): [string, AttributeValues[string]][] {
  const isNode = values?.kind !== undefined && typeof (values.name ?? values.children ?? 0) === "object";
  if (typeof values === "object" && values !== null && !Array.isArray(values) && !isNode)
    return Object.entries(values);
  throw new XmlError("XML_BAD_CALL", 'attributes are an object, and come first: element("b", {}, "text")');
}

function isSameName(a: NodeName, b: NodeName): boolean {
  return a.localName === b.localName && a.uri === b.uri && (a.uri !== "" || a.prefix === b.prefix);
}

/** Where its children's names are read, unless it has yet to find a place itself. */
function scopeOf(parent: XmlElement | XmlDocument): NamespaceMap | undefined {
  return parent.kind === "document" || isWaiting(parent) ? undefined : parent.namespaces;
}

function toChild(member: XmlChild | AtomicValue | undefined): XmlChild | undefined {
  if (member === undefined)
    throw new XmlError("XML_BAD_CALL", "content cannot be undefined; give null for none");
  const kind = itemKind(member);
  if (kind === "atomic") return member === "" ? undefined : { kind: "text", value: stringValue(member) };
  if (["element", "text", "comment", "processing-instruction"].includes(kind)) return member as XmlChild;
  throw new XmlError("XML_BAD_CALL", `this ${kind} cannot be the child of an element`);
}
