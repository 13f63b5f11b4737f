export type { PathOptions } from "./path.ts";
export type { MatchSummary } from "./path-filter.ts";
export { SelectFilter, type SelectOptions } from "./select-filter.ts";
export { type SplitOptions, Splitter } from "./splitter.ts";
