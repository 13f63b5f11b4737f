import { type NodeName, stringValue, type XmlDocument, type XmlElement } from "@x/receiver-core";
import { nameTest } from "./names.ts";

/** The child elements of that name, or all of them. An unprefixed name matches in any namespace. */
export function children(
  parent: XmlElement | XmlDocument | undefined,
  name: string | NodeName = "*",
): XmlElement[] {
  const fits = nameTest(name);
  return (parent?.children ?? []).filter((node): node is XmlElement => node.kind === "element" && fits(node));
}

/** The first child element of that name. A missing parent has none, so calls can nest. */
export function child(
  parent: XmlElement | XmlDocument | undefined,
  name: string | NodeName = "*",
): XmlElement | undefined {
  const fits = nameTest(name);
  return parent?.children?.find((node): node is XmlElement => node.kind === "element" && fits(node));
}

/** All the text in the first child element of that name, untrimmed. */
export function childText(
  parent: XmlElement | XmlDocument | undefined,
  name: string | NodeName,
): string | undefined {
  const found = child(parent, name);
  return found && stringValue(found);
}
