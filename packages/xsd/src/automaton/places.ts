import type { Term } from "./term.ts";

/** Where a match may stand: after a leaf, or at the start. */
export interface Place<Leaf> {
  readonly term: Term<Leaf> | undefined;
  /**
   * For each counted term around it, outermost first, the least and the most rounds still to come. So counts are
   * never unrolled. In an `all` group, it lists the children that have come.
   */
  readonly counts: readonly number[];
}

type Wanted<Leaf> = (leaf: Leaf) => boolean;

/** Adds to `found` the wanted places that can come next, and tells whether the match may end instead. */
export function follow<Leaf>(
  root: Term<Leaf>,
  place: Place<Leaf>,
  isWanted: Wanted<Leaf>,
  found: Place<Leaf>[],
): boolean {
  if (root.kind === "all") return followInAnyOrder(root, place, isWanted, found);
  const enter = (term: Term<Leaf>, counts: readonly number[]): void =>
    startRound(term, term.isCounted ? [...counts, Math.max(term.min - 1, 0), term.max - 1] : counts);
  const startRound = (term: Term<Leaf>, counts: readonly number[]): void => {
    if (term.kind === "sequence") enterFrom(term, 0, counts);
    else if (term.kind === "choice") for (const child of term.children) enter(child, counts);
    else if (isWanted(term.leaf as Leaf)) found.push({ term, counts });
  };
  const enterFrom = ({ children }: Term<Leaf>, start: number, counts: readonly number[]): boolean => {
    for (let i = start; i < children.length; i++) {
      enter(children[i], counts);
      if (children[i].min > 0) return false;
    }
    return true;
  };

  let { term, counts } = place;
  if (term === undefined) {
    if (root.max > 0) enter(root, counts);
    return root.min === 0;
  }
  for (; term !== undefined; term = term.parent) {
    if (term.isCounted) {
      const [least, most] = counts.slice(-2);
      counts = counts.slice(0, -2);
      if (most > 0) startRound(term, [...counts, Math.max(least - 1, 0), most - 1]);
      if (least > 0) return false;
    } else if (term.max > 1) {
      startRound(term, counts);
    }
    if (term.parent?.kind === "sequence" && !enterFrom(term.parent, term.index + 1, counts)) return false;
  }
  return true;
}

function followInAnyOrder<Leaf>(
  group: Term<Leaf>,
  { counts }: Place<Leaf>,
  isWanted: Wanted<Leaf>,
  found: Place<Leaf>[],
): boolean {
  let [seen, isComplete] = [0, true];
  for (const term of group.children) {
    if (counts[seen] === term.index) {
      seen++;
      continue;
    }
    if (term.min > 0) isComplete = false;
    if (isWanted(term.leaf as Leaf)) found.push({ term, counts: counts.toSpliced(seen, 0, term.index) });
  }
  return isComplete || (seen === 0 && group.min === 0);
}

/** Comparing every two places costs more than it saves beyond this many. */
const MOST_COMPARED = 64;

/** As few places as allow the same continuations. Without this, nested counts would multiply them. */
export function fewestPlaces<Leaf>(places: Place<Leaf>[]): Place<Leaf>[] {
  if (places.length < 2) return places;
  const byTerm = new Map<Term<Leaf> | undefined, (readonly number[])[]>();
  for (const { term, counts } of places) addTo(byTerm, term, counts);
  return [...byTerm].flatMap(([term, given]) => {
    let all = given[0].length === 0 ? [given[0]] : given;
    for (let at = 0; at < all[0].length && all.length > 1; at += 2) all = joinRanges(all, at);
    const isCovered = (counts: readonly number[]): boolean =>
      all.length <= MOST_COMPARED && all.some((other) => other !== counts && covers(other, counts));
    return all.filter((counts) => !isCovered(counts)).map((counts) => ({ term, counts }));
  });
}

/** Joins those that differ only in the range `at`, where their ranges touch. */
function joinRanges(all: (readonly number[])[], at: number): (readonly number[])[] {
  const groups = new Map<string, (readonly number[])[]>();
  for (const counts of all) addTo(groups, counts.length > 2 ? counts.toSpliced(at, 2).join() : "", counts);
  const joined: (readonly number[])[] = [];
  for (const group of groups.values()) {
    let [last] = group.sort((a, b) => a[at] - b[at]);
    for (const counts of group) {
      if (counts[at] > last[at + 1] + 1) {
        joined.push(last);
        last = counts;
      } else if (counts[at + 1] > last[at + 1]) {
        last = last.with(at + 1, counts[at + 1]);
      }
    }
    joined.push(last);
  }
  return joined;
}

function covers(wide: readonly number[], narrow: readonly number[]): boolean {
  return wide.every((bound, i) => (i % 2 === 0 ? bound <= narrow[i] : bound >= narrow[i]));
}

function addTo<Key, Value>(groups: Map<Key, Value[]>, key: Key, value: Value): void {
  const group = groups.get(key);
  if (group) group.push(value);
  else groups.set(key, [value]);
}
