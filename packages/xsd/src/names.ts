import { expandedName, type NamespaceMap, XML_NAMESPACE } from "@x/receiver-core";
import { distance } from "fastest-levenshtein";

export const XS_NAMESPACE = "http://www.w3.org/2001/XMLSchema";
export const XSI_NAMESPACE = "http://www.w3.org/2001/XMLSchema-instance";

export interface Name {
  readonly uri: string;
  readonly localName: string;
}

export function isSameName(a: Name, b: Name): boolean {
  return a.localName === b.localName && a.uri === b.uri;
}

/** Equal for equal names. */
export function keyOf({ uri, localName }: Name): string {
  return `${localName} ${uri}`;
}

/** Things by their names. A lookup builds no string. */
export class NameMap<Value> {
  readonly #byLocalName = new Map<string, { readonly uri: string; value: Value }[]>();
  /** The parser gives one object for each name, and like elements come in runs. */
  #lastName: Name | undefined;
  #lastValue: Value | undefined;

  get(name: Name): Value | undefined {
    if (name !== this.#lastName) {
      this.#lastValue = this.#find(name);
      this.#lastName = name;
    }
    return this.#lastValue;
  }

  #find({ uri, localName }: Name): Value | undefined {
    const entries = this.#byLocalName.get(localName);
    if (entries === undefined) return undefined;
    for (let i = 0; i < entries.length; i++) if (entries[i].uri === uri) return entries[i].value;
    return undefined;
  }

  set({ uri, localName }: Name, value: Value): void {
    this.#lastName = undefined;
    const entries = this.#byLocalName.get(localName);
    const entry = entries?.find((other) => other.uri === uri);
    if (entry) entry.value = value;
    else if (entries) entries.push({ uri, value });
    else this.#byLocalName.set(localName, [{ uri, value }]);
  }

  names(): Name[] {
    return [...this.#byLocalName].flatMap(([localName, entries]) =>
      entries.map(({ uri }) => ({ uri, localName })),
    );
  }
}

/** A name as it would have to be written where `namespaces` are in scope, or else with its namespace. */
export function spell(name: Name, namespaces: NamespaceMap, isAttribute = false): string {
  const { uri, localName } = name;
  if (uri === "" || (!isAttribute && namespaces.get("") === uri)) return localName;
  if (uri === XML_NAMESPACE) return `xml:${localName}`;
  const prefix = [...namespaces].find((binding) => binding.uri === uri && binding.prefix !== "")?.prefix;
  return prefix === undefined ? expandedName({ prefix: "", ...name }) : `${prefix}:${localName}`;
}

export function inNamespace(uri: string): string {
  return uri === "" ? "in no namespace" : `in the namespace "${uri}"`;
}

/** The candidate that `word` may be a slip for. */
export function nearest<Candidate>(
  word: string,
  candidates: Iterable<Candidate>,
  wordOf: (candidate: Candidate) => string,
): Candidate | undefined {
  if (word.length > 200) return undefined;
  let best: Candidate | undefined;
  let least = Math.max(word.length > 3 ? 2 : 1, Math.floor(word.length / 4)) + 1;
  for (const candidate of candidates) {
    const other = wordOf(candidate);
    const slips = other === word ? -1 : distance(word.toLowerCase(), other.toLowerCase());
    if (slips < least && slips < word.length) [best, least] = [candidate, slips];
  }
  return best;
}
