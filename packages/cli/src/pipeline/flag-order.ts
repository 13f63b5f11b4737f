import { Failure } from "../system/failure.ts";
import { type PlannedFilter, planFilter } from "./plan.ts";
import type { Registry } from "./registry.ts";

/** The value of a flag, and its rank among those of all flags that are parsed by `inOrder`. */
export interface Word {
  readonly text: string;
  readonly rank: number;
}

let wordsSeen = 0;

/** Gathers a repeated flag whose order relative to another one matters. */
export function inOrder(text: string, earlier: readonly Word[] = []): Word[] {
  return [...earlier, { text, rank: wordsSeen++ }];
}

/** The filters of `-f`, each with the `--at` that stands before it. */
export function planFlags(
  filters: readonly Word[],
  paths: readonly Word[],
  registry: Registry,
): PlannedFilter[] {
  const dangling = paths.find((path) => !filters.some(({ rank }) => rank === path.rank + 1));
  if (dangling) throw new Failure(`--at ${dangling.text} has no filter; put it before the -f that it is for`);
  return filters.map(({ text, rank }) => ({
    ...planFilter(text, registry),
    at: paths.find((path) => path.rank === rank - 1)?.text,
  }));
}
