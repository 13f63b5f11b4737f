import {
  asText,
  copyLocation,
  copyString,
  flatten,
  type Item,
  type Location,
  type NamespaceMap,
  type SingleItem,
  type StartTag,
  type XmlNode,
} from "@x/receiver-core";

/** Roughly what an event, attribute or node takes besides its text, in bytes. */
const OVERHEAD = 110;

export function sizeOfText(...texts: string[]): number {
  return texts.reduce((size, text) => size + 2 * text.length, OVERHEAD);
}

/** Under `preserve` the input is wanted, so it is kept. */
export function keepLocation(location: Location | undefined): Location | undefined {
  return location && (location.source ?? copyLocation(location));
}

export function keepTag(tag: StartTag): StartTag {
  const attributes = tag.attributes.map((attribute) => ({
    ...attribute,
    value: copyString(asText(attribute.value)),
  }));
  return { ...tag, attributes, location: keepLocation(tag.location) as Location };
}

export function sizeOfTag({ name, attributes, namespaces }: StartTag, outer: NamespaceMap): number {
  let size = sizeOfText(name.localName);
  for (const attribute of attributes) size += sizeOfText(attribute.name.localName, asText(attribute.value));
  if (namespaces === outer) return size;
  for (const { prefix, uri } of namespaces.declarationsSince(outer)) size += sizeOfText(prefix, uri);
  return size;
}

/** Nodes are immutable, but the caller may refill an array. */
export function keepItem(item: Item): Item {
  const keep = (member: SingleItem): SingleItem => (typeof member === "string" ? copyString(member) : member);
  return Array.isArray(item) ? Array.from(flatten(item), keep) : keep(item as SingleItem);
}

export function sizeOfItem(item: Item): number {
  let size = 0;
  const pending = [...flatten(item)] as (XmlNode | string)[];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const fields: unknown[] = typeof next === "object" ? Object.values(next ?? {}) : [next];
    size += sizeOfText(...fields.filter((field) => typeof field === "string"));
    // The lists of a node are its children and its attributes.
    for (const list of fields.filter(Array.isArray)) for (const member of list) pending.push(member);
  }
  return size;
}
