import type { Attribute } from "@x/receiver-core";

/** Compares by code point. UTF-16 order differs from it only where a surrogate meets U+E000 to U+FFFF. */
export function compareText(a: string, b: string): number {
  const length = Math.min(a.length, b.length);
  for (let i = 0; i < length; i++) {
    const x = a.charCodeAt(i);
    const y = b.charCodeAt(i);
    if (x !== y) return x < 0xd800 || y < 0xd800 ? x - y : (a.codePointAt(i) ?? x) - (b.codePointAt(i) ?? y);
  }
  return a.length - b.length;
}

function compareAttributes({ name: a }: Attribute, { name: b }: Attribute): number {
  return a.uri === b.uri ? compareText(a.localName, b.localName) : compareText(a.uri, b.uri);
}

/** By namespace, then by local name. */
export function sortAttributes(attributes: readonly Attribute[]): readonly Attribute[] {
  for (let i = 1; i < attributes.length; i++) {
    if (compareAttributes(attributes[i - 1], attributes[i]) > 0)
      return attributes.toSorted(compareAttributes);
  }
  return attributes;
}
