export type { Fields, RecordOf } from "./inference.ts";
export type { PathOptions } from "./options.ts";
export { type Records, type RecordsOptions, records } from "./records.ts";
export { SelectFilter, type SelectOptions } from "./select-filter.ts";
export { type SplitOptions, Splitter } from "./splitter.ts";
export type { MatchSummary } from "./stream/search.ts";
export { type WithinOptions, within } from "./within/within.ts";
export { xpath } from "./xpath.ts";
