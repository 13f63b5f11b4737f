import { type DocType, expandedName, type StartTag } from "@x/receiver-core";
import type { Ancestor } from "../framing/surroundings.ts";

export function sameName(a: StartTag, b: StartTag): boolean {
  return a.name.localName === b.name.localName && a.name.uri === b.name.uri;
}

export function sameTag(a: StartTag, b: StartTag): boolean {
  if (!sameName(a, b) || a.attributes.length !== b.attributes.length) return false;
  const values = new Map(a.attributes.map(({ name, value }) => [expandedName(name), value]));
  return b.attributes.every(({ name, value }) => values.get(expandedName(name)) === value);
}

/** Whether two elements are alike, and so are those around them. */
export function sameLineage(
  first: Ancestor | undefined,
  second: Ancestor | undefined,
  same: typeof sameTag,
): boolean {
  if (first?.depth !== second?.depth) return false;
  for (let [a, b] = [first, second]; a && b; [a, b] = [a.parent, b.parent])
    if (!same(a.tag, b.tag)) return false;
  return true;
}

export function sameDocType(a: DocType | undefined, b: DocType | undefined): boolean {
  return (["name", "publicId", "systemId", "internalSubset"] as const).every((key) => a?.[key] === b?.[key]);
}
