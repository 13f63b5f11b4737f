import { listed } from "./wording.ts";

/** `xs:any` or `xs:anyAttribute`. */
export interface Wildcard {
  readonly kind: "wildcard";
  /** The namespaces that it allows, or if it is negated those that it does not. No namespace is `""`. */
  readonly uris: ReadonlySet<string>;
  readonly isNegated: boolean;
  readonly process: "strict" | "lax" | "skip";
}

export const ANYTHING_LAX: Wildcard = { kind: "wildcard", uris: new Set(), isNegated: true, process: "lax" };

export function allows({ uris, isNegated }: Wildcard, uri: string): boolean {
  return uris.has(uri) !== isNegated;
}

function negate(wildcard: Wildcard): Wildcard {
  return { ...wildcard, isNegated: !wildcard.isNegated };
}

/** It processes contents as `a` does. So does the union. */
export function intersect(a: Wildcard, b: Wildcard): Wildcard {
  const isNegated = a.isNegated && b.isNegated;
  const uris = [...a.uris, ...b.uris].filter((uri) => isNegated || (allows(a, uri) && allows(b, uri)));
  return { ...a, isNegated, uris: new Set(uris) };
}

export function unite(a: Wildcard, b: Wildcard): Wildcard {
  return negate(intersect(negate(a), negate(b)));
}

export function overlap(a: Wildcard, b: Wildcard): boolean {
  const { isNegated, uris } = intersect(a, b);
  return isNegated || uris.size > 0;
}

export function isSubset(narrow: Wildcard, wide: Wildcard): boolean {
  return !overlap(narrow, negate(wide));
}

/** XSD 1.0 can exclude only one namespace, and only together with no namespace. */
export function isExpressible({ isNegated, uris }: Wildcard): boolean {
  return !isNegated || uris.size === 0 || (uris.has("") && uris.size <= 2);
}

export function isLaxer(a: Wildcard, b: Wildcard): boolean {
  const order = ["skip", "lax", "strict"];
  return order.indexOf(a.process) < order.indexOf(b.process);
}

export function describeWildcard({ uris, isNegated }: Wildcard, noun: string): string {
  const named = [...uris].filter((uri) => uri !== "").map((uri) => `"${uri}"`);
  if (!isNegated)
    return `any ${noun} in ${listed(uris.has("") ? [...named, "no namespace"] : named) || "no namespace at all"}`;
  if (uris.size === 0) return `any ${noun}`;
  return `any ${noun} in a namespace${named.length > 0 ? ` other than ${listed(named)}` : ""}`;
}
