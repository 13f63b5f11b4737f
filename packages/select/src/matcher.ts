import { asText, copyString, type NodeName, type StartTag } from "@x/receiver-core";
import { type NameTest, type PathOptions, PathReader, type Step } from "./path.ts";

const MAX_NAMESPACES = 10;

/** Follows a path down the open elements. Its state is the steps that could match next. */
export class Matcher {
  readonly #outer: (readonly Step[])[] = [];
  #candidates: readonly Step[];
  /** The namespaces that each unprefixed name has matched in. */
  readonly #namespaces = new Map<string, Set<string>>();

  constructor(path: string, options: PathOptions) {
    this.#candidates = new PathReader(path, options).read();
  }

  /** The namespaces of the unprefixed names that have matched in more than one. */
  get mixedNamespaces(): string[] {
    return [...new Set([...this.#namespaces.values()].flatMap((uris) => (uris.size > 1 ? [...uris] : [])))];
  }

  /** Leaves all open elements, and forgets what matched. */
  reset(): void {
    this.#namespaces.clear();
    this.#candidates = this.#outer[0] ?? this.#candidates;
    this.#outer.length = 0;
  }

  /** Goes into an element, and tells whether the path ends on it. */
  enter(tag: StartTag): boolean {
    const candidates = this.#candidates;
    this.#outer.push(candidates);
    let isMatch = false;
    let changes = false;
    for (const step of candidates) {
      const passes = passesStep(step, tag);
      if (passes && step.name.bareName !== undefined) this.#noteNamespace(step.name.bareName, tag.name.uri);
      isMatch ||= passes && step.next === undefined;
      changes ||= !step.isDeep || (passes && step.next !== undefined);
    }
    if (changes) {
      const reached = candidates.flatMap((step) => (step.next && passesStep(step, tag) ? [step.next] : []));
      this.#candidates = [...new Set([...candidates.filter((step) => step.isDeep), ...reached])];
    }
    return isMatch;
  }

  leave(): void {
    this.#candidates = this.#outer.pop() ?? this.#candidates;
  }

  #noteNamespace(bareName: string, uri: string): void {
    const uris = this.#namespaces.get(bareName) ?? new Set<string>();
    if (!uris.has(uri) && uris.size < MAX_NAMESPACES)
      this.#namespaces.set(bareName, uris.add(copyString(uri)));
  }
}

function passesStep(step: Step, tag: StartTag): boolean {
  return (
    passesName(step.name, tag.name, tag) &&
    step.attributes.every(({ name, value }) =>
      tag.attributes.some(
        (it) =>
          passesName(name, it.name, tag) &&
          (value === undefined || value === asText(it.value, "an attribute value")),
      ),
    )
  );
}

function passesName({ uri, prefix, localName }: NameTest, name: NodeName, tag: StartTag): boolean {
  if (localName !== undefined && localName !== name.localName) return false;
  if (prefix !== undefined) return tag.namespaces.get(prefix) === name.uri;
  return uri === undefined || uri === name.uri;
}
