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

/** One of the things that share a local name. */
interface Entry<Value> extends Name {
  value: Value;
  next: Entry<Value> | undefined;
}

/** Things by their names. A lookup builds no string, and an empty one is small, since a schema has thousands. */
export class NameMap<Value> {
  #byLocalName: Map<string, Entry<Value>> | undefined;
  /** The parser gives one object for each name, and like elements come in runs. */
  #lastName: Name | undefined;
  #lastValue: Value | undefined;

  get(name: Name): Value | undefined {
    if (name !== this.#lastName) {
      let entry = this.#byLocalName?.get(name.localName);
      while (entry !== undefined && entry.uri !== name.uri) entry = entry.next;
      this.#lastName = name;
      this.#lastValue = entry?.value;
    }
    return this.#lastValue;
  }

  set({ uri, localName }: Name, value: Value): void {
    this.#lastName = undefined;
    this.#byLocalName ??= new Map();
    let entry = this.#byLocalName.get(localName);
    while (entry?.next !== undefined && entry.uri !== uri) entry = entry.next;
    if (entry === undefined) this.#byLocalName.set(localName, { uri, localName, value, next: undefined });
    else if (entry.uri === uri) entry.value = value;
    else entry.next = { uri, localName, value, next: undefined };
  }

  names(): Name[] {
    const names: Name[] = [];
    for (const first of this.#byLocalName?.values() ?? [])
      for (let entry: Entry<Value> | undefined = first; entry !== undefined; entry = entry.next)
        names.push({ uri: entry.uri, localName: entry.localName });
    return names;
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
