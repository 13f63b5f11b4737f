import type { ModelGroup } from "../components.ts";
import type { ChildSymbol, ContentModel, ContentState, Leaf } from "../content/content-model.ts";

/** The search for a route gives up after so many steps. */
const MAX_STEPS = 1000;
/** It tries so many children at each point. A gap is filled by required ones, which come last. */
const MAX_CHOICES = 12;

/** The fewest children that would lead to a wanted state. */
export interface Route {
  /** The children that one such route can start with. */
  readonly first: readonly Leaf[];
  /** The further children, on one of them. */
  readonly rest: readonly Leaf[];
  readonly end: ContentState;
}

/** The states that one more child can lead to, by the last so many of those that are expected. */
export function successors(
  model: ContentModel,
  state: ContentState,
  most: number,
): (readonly [Leaf, ContentState])[] {
  const { automaton } = model;
  return automaton
    .expected(state)
    .slice(-most)
    .flatMap((leaf) => {
      const symbol = model.sampleOf(leaf);
      const next = symbol && automaton.step(state, symbol.number);
      return next ? [[leaf, next] as const] : [];
    });
}

/** @param goal The child that is to fit next, or none for the end of the content. */
export function findRoute(
  model: ContentModel,
  from: ContentState,
  goal: ChildSymbol | undefined,
): Route | undefined {
  const isGoal = ({ end }: Route): boolean =>
    goal ? model.automaton.step(end, goal.number) !== null : end.isFinal;
  if (model.isUnordered) return goal ? undefined : routeInAnyOrder(model, from);
  const seen = new Set([from]);
  let level: Route[] = [{ first: [], rest: [], end: from }];
  for (let steps = 0; level.length > 0; ) {
    const arrived = level.filter(isGoal);
    if (arrived.length > 0)
      return { ...arrived[0], first: [...new Set(arrived.flatMap(({ first }) => first))] };
    const further = new Map<ContentState, Route>();
    for (const route of level) {
      for (const [leaf, end] of successors(model, route.end, MAX_CHOICES)) {
        steps += 1 + (route.rest.length >> 3);
        if (steps > MAX_STEPS) return undefined;
        if (seen.has(end)) continue;
        const [first, rest] = route.first.length === 0 ? [[leaf], []] : [route.first, [...route.rest, leaf]];
        const other = further.get(end);
        further.set(end, {
          first: [...new Set([...(other?.first ?? []), ...first])],
          rest: other?.rest ?? rest,
          end,
        });
      }
    }
    for (const state of further.keys()) seen.add(state);
    level = [...further.values()];
  }
  return undefined;
}

function routeInAnyOrder(model: ContentModel, from: ContentState): Route {
  const { particles } = model.particle.term as ModelGroup;
  const required = new Set(particles.filter(({ min }) => min > 0).map(({ term }) => term));
  const missing = model.automaton.expected(from).filter((leaf) => required.has(leaf));
  return { first: missing.slice(0, 1), rest: missing.slice(1), end: from };
}
