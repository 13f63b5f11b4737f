import { XmlError } from "@x/receiver-core";

/** How a path is read. */
export interface PathOptions {
  /** What prefixes mean. One that is not here means what it does in the document, at that element. */
  readonly namespaces?: Readonly<Record<string, string>> | undefined;
  /** The values of `$name`. */
  readonly variables?: Readonly<Record<string, string | number | boolean>> | undefined;
  /** How much may be held to answer the path: characters of XML, and 20 for each node. 64 Mi by default. */
  readonly maxRecordSize?: number | undefined;
}

export function countLimitOf({ limit = Infinity }: { readonly limit?: number | undefined }): number {
  if (limit >= 0 && Math.floor(limit) === limit) return limit;
  throw new XmlError("XML_BAD_OPTION", "`limit` must be a whole number");
}
