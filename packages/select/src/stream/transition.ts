import type { Needs } from "@x/receiver-core";
import type { Node } from "../evaluate/node.ts";
import type { Run } from "../evaluate/run.ts";
import type { Predicates } from "../evaluate/steps.ts";
import type { NodeTest } from "../syntax/expression.ts";
import { EVERYTHING } from "./needs.ts";

/**
 * Where a transition looks, from the node that led to it. `filter` is that node, counted through the whole
 * document. `tail` is the rest of a path that cannot be followed as nodes go by, and `match` is the end.
 */
export type Reach = "child" | "sibling" | "following" | "attribute" | "self" | "filter" | "tail" | "match";

/** A step of a path, as the matcher takes it. */
export interface Transition {
  readonly reach: Reach;
  /** Whether it also holds for everything further down. */
  readonly isDeep: boolean;
  readonly test: NodeTest;
  readonly predicates: Predicates | undefined;
  /** Whether they call `last()`, so that all the siblings must have come. */
  readonly needsSize: boolean;
  readonly tail: ((node: Node, run: Run) => readonly Node[]) | undefined;
  readonly next: readonly Transition[];
  /** As it was written, for messages. */
  readonly text: string;
  /** When it was last taken, so that a node which two routes lead to takes it once. */
  lastVisit: number;
}

/** Sets are remembered up to this number, which only a path with many wildcards comes near. */
const MAX_REMEMBERED = 4096;

/** The transitions that hold for the children of a node. Each set is made once, so that elements allocate none. */
export class StateSet {
  readonly list: readonly Transition[];
  /** Whether one of them can match text, a comment or an instruction. */
  readonly wantsLeaves: boolean;
  readonly wantsText: boolean;
  readonly #empty: StateSet;
  readonly #larger = new Map<Transition, StateSet>();
  #deep: StateSet | undefined;
  #needs: Needs | undefined;
  #remembered = 0;

  constructor(list: readonly Transition[] = [], empty?: StateSet) {
    this.list = list;
    this.wantsLeaves = list.some(({ test }) => test.kind !== "element");
    this.wantsText = list.some(({ test }) => (test.kind ?? "text") === "text");
    this.#empty = empty ?? this;
  }

  /** Those that hold further down too. */
  get deep(): StateSet {
    this.#deep ??= this.list.reduce((set, it) => (it.isDeep ? set.with(it) : set), this.#empty);
    return this.#deep;
  }

  /** What they could match, here or further down. Text would run together if anything around it were left out. */
  get needs(): Needs {
    if (this.#needs !== undefined) return this.#needs;
    const tests = this.list.map(({ test }) => test);
    this.#needs = this.wantsText
      ? EVERYTHING
      : {
          element: (name) =>
            tests.some(
              ({ kind, localName }) => kind === "element" && (localName ?? name.localName) === name.localName,
            ),
          comments: tests.some(({ kind }) => kind === "comment"),
        };
    return this.#needs;
  }

  with(transition: Transition): StateSet {
    const known = this.#larger.get(transition);
    if (known !== undefined) return known;
    if (this.list.includes(transition)) return this;
    const larger = new StateSet([...this.list, transition], this.#empty);
    if (this.#empty.#remembered++ < MAX_REMEMBERED) this.#larger.set(transition, larger);
    return larger;
  }
}
