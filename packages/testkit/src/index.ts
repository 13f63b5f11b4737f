export { documents, sequences } from "./arbitraries.ts";
export { type CheckFilterOptions, checkFilter } from "./check-filter.ts";
export { ContractChecker } from "./contract-checker.ts";
export { describeEvents, play, type RecordedEvent } from "./events.ts";
export { Recorder } from "./recorder.ts";
