import type { ChildSymbol, ContentModel, ContentState, Leaf } from "../content/content-model.ts";
import { isSameName, type Name, spell } from "../names.ts";
import { describeWildcard } from "../wildcard.ts";
import { listed } from "../wording.ts";
import { advise } from "./advice.ts";
import type { Frame } from "./frame.ts";
import { findRoute, type Route } from "./routes.ts";

function namesOf(leaf: Leaf): Name[] {
  if (leaf.kind === "wildcard") return [];
  const concrete = [leaf, ...leaf.substitutes].filter(({ isAbstract }) => !isAbstract);
  return (concrete.length > 0 ? concrete : [leaf]).map(({ name }) => name);
}

export function show(leaves: readonly Leaf[], { tag }: Frame): string[] {
  const shown = leaves.flatMap((leaf) =>
    leaf.kind === "wildcard"
      ? [describeWildcard(leaf, "element")]
      : namesOf(leaf).map((name) => `<${spell(name, tag.namespaces)}>`),
  );
  return [...new Set(shown)];
}

function expectation(parent: Frame, state: ContentState): string {
  const expected = show((parent.model as ContentModel).automaton.expected(state), parent);
  if (expected.length === 0)
    return state.isFinal ? `expected the end of ${parent.label}` : "its type allows no content at all";
  return `expected ${listed(expected)}${state.isFinal ? `, or the end of ${parent.label}` : ""}`;
}

function missing({ first, rest }: Route, parent: Frame): string {
  const then = rest.map((leaf) => listed(show([leaf], parent)));
  return `${listed(show(first, parent))}${then.length > 0 ? `, then ${listed(then, "and")}` : ""}`;
}

export function describeIncomplete(frame: Frame, state: ContentState): string {
  const route = findRoute(frame.model as ContentModel, state, undefined);
  return `${frame.label} ends too soon; ${route ? `expected ${missing(route, frame)}` : expectation(frame, state)}`;
}

/** Why the child `frame` does not fit where its parent's content has got to. */
export function describeMisfit(
  frame: Frame,
  symbol: ChildSymbol,
  state: ContentState,
  route: Route | undefined,
): string {
  const parent = frame.parent as Frame;
  const model = parent.model as ContentModel;
  const { label, tag } = frame;
  if (symbol.declarations.size === 0) {
    const expected = model.automaton.expected(state).flatMap(namesOf);
    const guess = advise(tag.name, [...expected, ...model.names], tag.namespaces);
    if (guess || route === undefined)
      return `${label} is not allowed in ${parent.label}; ${guess?.advice ?? expectation(parent, state)}`;
  }
  if (route) return `expected ${missing(route, parent)} before ${label}`;
  const earlier = parent.childNames.slice(0, -1);
  const hasCome =
    earlier.some((name) => isSameName(name, tag.name)) ||
    state.leaf === undefined ||
    symbol.declarations.has(state.leaf);
  if (hasCome && (!model.mayRepeat(symbol) || symbol.declarations.has(state.leaf as Leaf)))
    return `${label} comes once too often; ${expectation(parent, state)}`;
  const own = findRoute(model, model.automaton.start, symbol);
  const after = own && model.automaton.step(own.end, symbol.number);
  const follower =
    after &&
    earlier.find((name) => !isSameName(name, tag.name) && findRoute(model, after, model.symbolOf(name)));
  if (follower) return `${label} comes too late; expected it before <${spell(follower, tag.namespaces)}>`;
  return `${label} cannot come here; ${expectation(parent, state)}`;
}
