/** A node of a regular expression with counts. The leaves are characters in a pattern, and particles in a content model. */
export class Term<Leaf> {
  readonly kind: "leaf" | "sequence" | "choice" | "all";
  readonly leaf: Leaf | undefined;
  readonly children: readonly Term<Leaf>[];
  /** 0 if an empty round is possible, since empty rounds make up any minimum. */
  readonly min: number;
  readonly max: number;
  /** Whether its rounds must be counted, unlike those of `?`, `*` and `+`. */
  readonly isCounted: boolean;
  parent: Term<Leaf> | undefined = undefined;
  /** Its place among its parent's children. */
  index = 0;

  constructor(kind: Term<Leaf>["kind"], content: Leaf | Term<Leaf>[], min = 1, max = 1) {
    this.kind = kind;
    this.leaf = kind === "leaf" ? (content as Leaf) : undefined;
    this.children = kind === "leaf" ? [] : (content as Term<Leaf>[]).filter((child) => child.max > 0);
    this.children.forEach((child, index) => {
      child.parent = this;
      child.index = index;
    });
    const canBeEmpty =
      kind === "choice" ? this.children.some(isOptional) : kind !== "leaf" && this.children.every(isOptional);
    this.min = canBeEmpty ? 0 : min;
    this.max = max;
    this.isCounted = this.min > 1 || (max > 1 && max !== Infinity);
  }
}

function isOptional(term: Term<unknown>): boolean {
  return term.min === 0;
}

/** The leaves that a round of `term` can start with. */
export function firstLeaves<Leaf>(term: Term<Leaf>, found: Term<Leaf>[] = []): Term<Leaf>[] {
  if (term.kind === "leaf") found.push(term);
  for (const child of term.children) {
    firstLeaves(child, found);
    if (term.kind === "sequence" && child.min > 0) break;
  }
  return found;
}

export function allLeaves<Leaf>(term: Term<Leaf>, found: Term<Leaf>[] = []): Term<Leaf>[] {
  if (term.kind === "leaf") found.push(term);
  for (const child of term.children) allLeaves(child, found);
  return found;
}
