import { isNCName, nodeName, type StartTag, startTag, XmlError } from "@x/receiver-core";
import type { PathOptions } from "../options.ts";

/** The tag of a new root that is called `name`, `p:name` or `Q{uri}name`. */
export function rootTag(root: string, { namespaces = {} }: PathOptions): StartTag {
  const [, braced, prefix, localName] = /^(?:Q\{([^{}]*)\}|([^:]+):)?(.*)$/s.exec(root) as RegExpExecArray;
  if (!isNCName(localName) || !isNCName(prefix ?? localName))
    throw new XmlError("XML_BAD_OPTION", `the root cannot be called "${root}", which is no XML name`);
  if (prefix === undefined) return startTag(nodeName(localName, braced));
  if (Object.hasOwn(namespaces, prefix) && namespaces[prefix])
    return startTag(nodeName(root, namespaces[prefix]));
  throw new XmlError(
    "XML_BAD_OPTION",
    `the prefix of the root "${root}" is not bound; bind it, or write Q{uri}${localName}`,
  );
}
