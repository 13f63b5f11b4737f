/** The keys of one constraint that an element can see: its own, and those that come up from within it. */
export class KeyTable {
  /** The line of each. */
  readonly lines: Map<string, number> = new Map();
  /** What it has cost of `maxKeys`. */
  cost = 0;
  /** The keys that two children have both brought, and which so name nothing. */
  readonly #conflicts: string[] = [];

  /** The two as one, which is the larger of them. */
  static join(a: KeyTable | undefined, b: KeyTable, areSiblings: boolean): KeyTable {
    if (a === undefined) return b;
    const [large, small] = a.lines.size < b.lines.size ? [b, a] : [a, b];
    for (const [key, line] of small.lines) {
      if (areSiblings && large.lines.has(key)) large.#conflicts.push(key);
      large.lines.set(key, line);
    }
    for (const key of small.#conflicts) large.#conflicts.push(key);
    large.cost += small.cost;
    return large;
  }

  /** Once all children have come. */
  dropConflicts(): void {
    for (const key of this.#conflicts.splice(0)) this.lines.delete(key);
  }
}
