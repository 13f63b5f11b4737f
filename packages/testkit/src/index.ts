export { type CheckFilterOptions, checkFilter } from "./check-filter.ts";
export { ContractChecker } from "./contract-checker.ts";
export { describeEvents, play, type RecordedEvent } from "./events.ts";
export { documents, sequences } from "./inputs/arbitraries.ts";
export { Recorder } from "./recorder.ts";
