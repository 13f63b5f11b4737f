import { unexpandedEntityError } from "./error.ts";
import { fixNamespaces } from "./fix-namespaces.ts";
import type { XmlElement } from "./items.ts";
import { type Location, UNKNOWN_LOCATION } from "./location.ts";
import { type NodeName, nodeName, XML_NAMESPACE } from "./names.ts";
import { NamespaceMap } from "./namespaces.ts";
import { ReceiverOption } from "./options.ts";
import { recoded } from "./recode.ts";
import { asText } from "./text.ts";

/** A type annotation: a built-in type such as `xs:integer`, or any other as `Q{uri}local`. */
export type SchemaType = `xs:${string}` | `Q{${string}}${string}`;

/** An entity reference that the parser had to leave in an attribute value. */
export interface UnexpandedReference {
  readonly name: string;
  /** Where `&name;` starts in the value. */
  readonly offset: number;
}

/** An attribute of a start tag. Namespace declarations are not attributes. */
export interface Attribute {
  readonly name: NodeName;
  readonly value: string;
  /** `xs:untypedAtomic` unless the producer says otherwise. */
  readonly type: SchemaType;
  readonly properties: number;
  /** Present only when the value holds references whose text is unknown. */
  readonly references?: readonly UnexpandedReference[];
}

/** Everything about the start of an element. It is plain data: `{ ...tag, name }` is a changed copy. */
export interface StartTag {
  readonly name: NodeName;
  /** In document order. */
  readonly attributes: readonly Attribute[];
  /** All bindings in scope; the parent's own map when the element declares nothing. */
  readonly namespaces: NamespaceMap;
  /** `xs:untyped` unless the producer says otherwise. */
  readonly type: SchemaType;
  readonly location: Location;
  readonly properties: number;
}

/** Makes an attribute. A string is a name in no namespace, or one with the prefix `xml`. */
export function attribute(
  name: NodeName | string,
  value: string,
  fields: Partial<Pick<Attribute, "type" | "properties">> = {},
): Attribute {
  const { type = "xs:untypedAtomic", properties = ReceiverOption.NONE } = fields;
  return {
    name: NamespaceMap.EMPTY.attributeName(name),
    value: asText(value, "an attribute value"),
    type,
    properties,
  };
}

/** Makes a start tag, with the namespace bindings that its names need. */
export function startTag(name: NodeName | string, fields: Partial<Omit<StartTag, "name">> = {}): StartTag {
  const { attributes = [], namespaces = NamespaceMap.EMPTY, type = "xs:untyped" } = fields;
  const { location = UNKNOWN_LOCATION, properties = ReceiverOption.NONE } = fields;
  const tag = { name: namespaces.elementName(name), attributes, namespaces, type, location, properties };
  return fixNamespaces(tag, namespaces);
}

function indexOfAttribute(
  tag: Pick<StartTag, "attributes" | "namespaces">,
  wanted: NodeName | string,
): number {
  if (typeof wanted === "string" && tag.namespaces.get(nodeName(wanted).prefix) === undefined) return -1;
  const { uri, localName } = tag.namespaces.attributeName(wanted);
  return tag.attributes.findIndex(({ name }) => name.localName === localName && name.uri === uri);
}

/** For a receiver whose result would be wrong if an attribute's value held a reference of unknown text. */
export function refuseUnexpanded({ attributes, location }: StartTag): void {
  for (let i = 0; i < attributes.length; i++) {
    const { references } = attributes[i];
    if (references?.length) throw unexpandedEntityError(references[0].name, location);
  }
}

/**
 * Whether `xml:space="preserve"` holds inside an element.
 * @param outside Whether it holds around it.
 */
export function preservesSpace({ attributes, properties }: StartTag, outside: boolean): boolean {
  for (let i = 0; i < attributes.length; i++) {
    const { name, value } = attributes[i];
    if (name.localName !== "space" || name.uri !== XML_NAMESPACE) continue;
    const choice = value.trim();
    if (choice === "preserve" || choice === "default") return choice === "preserve";
  }
  return outside || (properties & ReceiverOption.PRESERVE_SPACE) !== 0;
}

/** The value of a tag's or an element's attribute, or `undefined`. A string is a name as it would write it. */
export function getAttribute(tag: StartTag | XmlElement, name: NodeName | string): string | undefined {
  const index = indexOfAttribute(tag, name);
  return index < 0 ? undefined : tag.attributes[index].value;
}

/** A copy of `tag` with an attribute replaced in its place, or added at the end. */
export function withAttribute(tag: StartTag, name: NodeName | string, value: string): StartTag {
  const index = indexOfAttribute(tag, name);
  const attributes =
    index < 0
      ? [...tag.attributes, attribute(tag.namespaces.attributeName(name), value)]
      : tag.attributes.with(index, attribute(tag.attributes[index].name, value));
  return changed(tag, { attributes });
}

/** A copy of `tag` without an attribute; `tag` itself if it has none of that name. */
export function withoutAttribute(tag: StartTag, name: NodeName | string): StartTag {
  const index = indexOfAttribute(tag, name);
  return index < 0 ? tag : { ...tag, attributes: tag.attributes.toSpliced(index, 1) };
}

/** A copy of `tag` with another name. A string is a name as this tag would write it. */
export function withName(tag: StartTag, name: NodeName | string): StartTag {
  return changed(tag, { name: tag.namespaces.elementName(name) });
}

function changed(tag: StartTag, fields: Partial<StartTag>): StartTag {
  const properties = tag.properties & ~ReceiverOption.CHECKED;
  return recoded(fixNamespaces({ ...tag, ...fields, properties }, tag.namespaces), tag);
}
