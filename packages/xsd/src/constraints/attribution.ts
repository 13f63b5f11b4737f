import { allLeaves, firstLeaves, type Term } from "../automaton/term.ts";
import type { ElementDeclaration, ModelGroup } from "../components.ts";
import type { Leaf } from "../content/content-model.ts";
import { NameMap } from "../names.ts";
import { allows, overlap, type Wildcard } from "../wildcard.ts";

type Spend = (steps: number) => void;
export type Rivals = readonly [Leaf, Leaf];

/** Leaves that can all come at one point. */
class Candidates {
  /** Those that can come there too, from further out. */
  readonly #outer: Candidates | undefined;
  readonly #spend: Spend;
  readonly #elements = new Map<
    string,
    { readonly term: Term<Leaf>; readonly declaration: ElementDeclaration }[]
  >();
  readonly #wildcards: Term<Leaf>[] = [];

  constructor(outer: Candidates | undefined, spend: Spend) {
    this.#outer = outer;
    this.#spend = spend;
  }

  add(terms: readonly Term<Leaf>[]): this {
    for (const term of terms) {
      const leaf = term.leaf as Leaf;
      if (leaf.kind === "wildcard") this.#wildcards.push(term);
      for (const declaration of declarationsOf(leaf)) {
        const namesakes = this.#elements.get(declaration.name.localName);
        if (namesakes) namesakes.push({ term, declaration });
        else this.#elements.set(declaration.name.localName, [{ term, declaration }]);
      }
    }
    return this;
  }

  /** One of `terms`, and another leaf here that takes the same element. */
  rivalsOf(terms: readonly Term<Leaf>[]): Rivals | undefined {
    for (const term of this.#elements.size + this.#wildcards.length > 0 ? terms : []) {
      const rival = this.#rivalOf(term, term.leaf as Leaf);
      if (rival) return [term.leaf as Leaf, rival.leaf as Leaf];
    }
    return this.#outer?.rivalsOf(terms);
  }

  #rivalOf(term: Term<Leaf>, leaf: Leaf): Term<Leaf> | undefined {
    const wildcard = (test: (other: Wildcard) => boolean): Term<Leaf> | undefined => {
      this.#spend(1 + this.#wildcards.length);
      return this.#wildcards.find((other) => other !== term && test(other.leaf as Wildcard));
    };
    if (leaf.kind === "wildcard") {
      this.#spend(this.#elements.size);
      const element = [...this.#elements.values()].flat().find((it) => allows(leaf, it.declaration.name.uri));
      return element?.term ?? wildcard((other) => overlap(leaf, other));
    }
    for (const { name } of declarationsOf(leaf)) {
      const namesakes = this.#elements.get(name.localName) ?? [];
      this.#spend(namesakes.length);
      const element = namesakes.find((it) => it.term !== term && it.declaration.name.uri === name.uri);
      const rival = element?.term ?? wildcard((other) => allows(other, name.uri));
      if (rival) return rival;
    }
    return undefined;
  }
}

function declarationsOf(leaf: Leaf): readonly ElementDeclaration[] {
  return leaf.kind === "element" ? [leaf, ...leaf.substitutes] : [];
}

/** Whether each leaf takes one name that no other does, as in most schemas. Then neither rule here can be broken. */
export function hasDistinctNames({ particles }: ModelGroup, names: Set<string> = new Set()): boolean {
  return particles.every(({ term }) => {
    if (term.kind === "wildcard") return false;
    if (term.kind !== "element") return hasDistinctNames(term, names);
    return term.substitutes.length === 0 && names.size < names.add(term.name.localName).size;
  });
}

/** Unique Particle Attribution: two leaves that one element could match at the same point, if there are any. */
export function findRivals(term: Term<Leaf>, spend: Spend, after?: Candidates): Rivals | undefined {
  const first = firstLeaves(term);
  spend(first.length);
  const hasChoiceOfRounds =
    term.min < term.max || (term.max > 1 && stretchOf(term) >= term.max / (term.max - 1));
  let rivals = hasChoiceOfRounds ? after?.rivalsOf(first) : undefined;
  if (term.kind === "leaf") return rivals;
  const afterRound = term.max > 1 ? new Candidates(after, spend).add(first) : after;
  if (term.kind === "sequence") {
    let next = new Candidates(afterRound, spend);
    for (const child of term.children.toReversed()) {
      rivals ??= findRivals(child, spend, next);
      next = (child.min > 0 ? new Candidates(undefined, spend) : next).add(firstLeaves(child));
    }
    return rivals;
  }
  const alternatives = new Candidates(undefined, spend);
  for (const child of term.children) {
    const starts = firstLeaves(child);
    rivals ??= alternatives.rivalsOf(starts) ?? findRivals(child, spend, afterRound);
    alternatives.add(starts);
  }
  return rivals;
}

/**
 * By what factor the number of rounds of `term` in the same children can vary. In `(a{1,2}){2}`, "aa" is one round
 * or two, so even a fixed count can leave open whether another must come.
 */
function stretchOf({ kind, children }: Term<Leaf>): number {
  const needed = kind === "sequence" ? children.filter((child) => child.min > 0) : children;
  if (kind === "sequence" && needed.length > 1) return 1;
  return needed.reduce((most, child) => Math.max(most, (stretchOf(child) * child.max) / child.min), 1);
}

/** Element Declarations Consistent: an element whose name the model also gives to one of another type. */
export function findInconsistent(root: Term<Leaf>, spend: Spend): ElementDeclaration | undefined {
  const seen = new NameMap<ElementDeclaration>();
  for (const { leaf } of allLeaves(root)) {
    for (const declaration of declarationsOf(leaf as Leaf)) {
      spend(1);
      if ((seen.get(declaration.name) ?? declaration).type !== declaration.type) return declaration;
      seen.set(declaration.name, declaration);
    }
  }
  return undefined;
}
