import type { XmlError } from "@x/receiver-core";

/** A disagreement to explain: what each parser said, where it refused. */
export interface Dispute {
  readonly text: string;
  readonly ours: XmlError | undefined;
  readonly theirs: string | undefined;
}

/** Where libxml2 departs from the specifications, or they leave a choice. Each has its reason. */
export const DEPARTURES: Readonly<Record<string, (dispute: Dispute) => boolean>> = {
  "Namespaces §8: a processor need not check that a namespace is a URI": ({ theirs }) =>
    /is not a valid URI/.test(theirs ?? ""),
  "§4.2.2: a fragment in a system identifier is an error, but not a fatal one": ({ theirs }) =>
    /Fragment not allowed/.test(theirs ?? ""),
  "§4.1: with an external subset or a parameter entity, an undeclared entity is only invalid": ({
    text,
    theirs,
  }) =>
    /Entity '.*' not defined/.test(theirs ?? "") &&
    /%[^ ;]+;|DOCTYPE\s+\S+\s+[SP]/.test(text) &&
    !/^<\?xml [^>]*yes/.test(text),
  "Namespaces §3 and §7 hold for defaulted attributes too": ({ text, ours }) =>
    /^XML_BAD_NAME/.test(ours?.code ?? "") &&
    /qualified|xmlns/.test(ours?.message ?? "") &&
    text.includes("<!ATTLIST"),
  "§3.3.1: a repeated ID is only invalid": ({ theirs }) => /^ID .* already defined/s.test(theirs ?? ""),
  "§2.11: line ends are normalised in an entity's literal, and not again in its replacement text": ({
    text,
    ours,
    theirs,
  }) => !ours && !theirs && /<!ENTITY.*(\r|&#0*13;|&#x0*d;)/is.test(text),
  "§4.3.3: which encoding names are known is the processor's choice": ({ ours }) =>
    ours?.code === "XML_UNKNOWN_ENCODING",
  "[26] VersionNum needs a digit after the point": ({ text, ours }) =>
    ours !== undefined && /version=.1\.["']/.test(text),
  "[76] NDataDecl needs a name": ({ text, ours }) => ours !== undefined && /NDATA\s+>/.test(text),
};
