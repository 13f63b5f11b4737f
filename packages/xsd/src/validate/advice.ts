import type { NamespaceMap } from "@x/receiver-core";
import { inNamespace, type Name, nearest, spell } from "../names.ts";

/** What a name that fits nowhere may have been meant as, and how to say so. */
export function advise(
  found: Name,
  candidates: readonly Name[],
  namespaces: NamespaceMap,
  isAttribute = false,
): { readonly meant: Name; readonly advice: string } | undefined {
  const meant = nearest(found.localName, candidates, (name) => name.localName);
  if (meant === undefined) return undefined;
  const spelt = spell(meant, namespaces, isAttribute);
  const shown = isAttribute ? spelt : `<${spelt}>`;
  if (meant.uri === found.uri) return { meant, advice: `did you mean ${shown}?` };
  // Without a prefix for the namespace there is nothing to write yet.
  const canWrite = meant.uri === "" ? isAttribute || namespaces.get("") === "" : !spelt.startsWith("Q{");
  const subject = meant.localName === found.localName ? "it" : meant.localName;
  const advice = `it is ${inNamespace(found.uri)}, but the schema has ${subject} ${inNamespace(meant.uri)}`;
  return { meant, advice: canWrite ? `${advice}: write ${shown}` : advice };
}
