import { asText, type NodeName, type StartTag } from "@x/receiver-core";
import { type NameTest, type PathOptions, PathReader, type Step } from "./path.ts";

/** Follows a path down the open elements. Its state is the steps that could match next. */
export class Matcher {
  readonly #outer: (readonly Step[])[] = [];
  #candidates: readonly Step[];

  constructor(path: string, options: PathOptions) {
    this.#candidates = new PathReader(path, options).read();
  }

  /** Leaves all open elements. */
  reset(): void {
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
