import { closest } from "fastest-levenshtein";

/** A message for a name that is none of the `known`, with the nearest one. */
export function unknownName(problem: string, name: string, known: readonly string[]): string {
  const cure = known.length > 0 ? `did you mean "${closest(name, known)}"?` : "it takes none";
  return `${problem} "${name}"; ${cure}`;
}
