/** The namespace that the prefix `xml` is always bound to. */
export const XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace";
/** The namespace of namespace declarations, which nothing may be bound to. */
export const XMLNS_NAMESPACE = "http://www.w3.org/2000/xmlns/";

/** The name of an element or attribute. No prefix and no namespace are the empty string. */
export interface NodeName {
  readonly prefix: string;
  readonly uri: string;
  readonly localName: string;
  /** A name pool's integer for the URI and local name. */
  readonly fingerprint?: number;
  /** A name pool's integer for the prefix, URI and local name. */
  readonly code?: number;
}

/** Makes a name from its written form: `nodeName("svg:path", SVG)`. The `xml` prefix needs no URI. */
export function nodeName(qualified: string, uri = ""): NodeName {
  const colon = qualified.indexOf(":");
  const prefix = colon > 0 ? qualified.slice(0, colon) : "";
  const localName = colon > 0 ? qualified.slice(colon + 1) : qualified;
  return { prefix, uri: prefix === "xml" && uri === "" ? XML_NAMESPACE : uri, localName };
}

/** The name as it is written: `prefix:local`, or `local`. */
export function qualifiedName(name: NodeName): string {
  return name.prefix === "" ? name.localName : `${name.prefix}:${name.localName}`;
}

/** The name without its prefix, as XPath writes it: `Q{uri}local`. Equal names give equal strings. */
export function expandedName(name: NodeName): string {
  return `Q{${name.uri}}${name.localName}`;
}

// [4] NameStartChar and [4a] NameChar, both without the colon.
const START =
  "A-Z_a-z\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C\\u200D\\u2070-\\u218F" +
  "\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD\\u{10000}-\\u{EFFFF}";
const REST = `\\u0300-\\u036F${START}\\-.0-9\\xB7\\u203F\\u2040`;
const NOT_NCNAME = /* @__PURE__ */ new RegExp(`^[^${START}]|[^${REST}]`, "u");

/** Whether `text` is an XML name without a colon: a legal prefix or local name. */
export function isNCName(text: string): boolean {
  return text !== "" && !NOT_NCNAME.test(text);
}
