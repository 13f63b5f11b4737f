import { isNCName, type NodeName, nodeName, type XmlElement, XmlError } from "@x/receiver-core";

/** A name as a path writes it. `uri` is there only for `Q{uri}local`. */
export interface WrittenName {
  readonly prefix: string;
  readonly localName: string;
  readonly uri: string | undefined;
}

/** @param takesStars Whether `*` may stand for the prefix or the local name. */
export function readName(text: string, takesStars = false): WrittenName {
  const [, uri, prefix, localName] = /^(?:Q\{([^{}]*)\}|([^:]*):)?(.*)$/s.exec(text) as (
    | string
    | undefined
  )[];
  const isPart = (part = ""): boolean => isNCName(part) || (takesStars && part === "*");
  if (typeof text === "string" && isPart(localName) && (prefix === undefined || isPart(prefix)))
    return { prefix: prefix ?? "", localName: localName as string, uri };
  throw new XmlError(
    "XML_BAD_CALL",
    `"${text}" is not a name; write b, p:b or Q{uri}b, and use xpath() for a path`,
  );
}

/** The name with the URI that it states, or else with none. */
export function toNodeName({ prefix, localName, uri }: WrittenName): NodeName {
  return nodeName(prefix === "" ? localName : `${prefix}:${localName}`, uri);
}

/** Tests elements as a path's step does: no prefix is any namespace, and a prefix means what it does there. */
export function nameTest(wanted: string | NodeName): (element: XmlElement) => boolean {
  const { prefix, localName, uri } = typeof wanted === "object" ? wanted : readName(wanted, true);
  return ({ name, namespaces }) => {
    if (localName !== "*" && name.localName !== localName) return false;
    if (uri !== undefined) return name.uri === uri;
    return prefix === "" || prefix === "*" || prefix === name.prefix || namespaces.get(prefix) === name.uri;
  };
}
